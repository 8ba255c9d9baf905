"""Scaling exponents, and the combinatorial solution as N → ∞. Private: use `aggwidgets`."""
