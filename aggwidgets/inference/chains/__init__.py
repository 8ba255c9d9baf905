"""The true ln P(Ω), from the histories that lead to Ω. Private: use `aggwidgets`."""
