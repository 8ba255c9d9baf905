"""Matplotlib figures and SVG diagrams, as plain functions. Private: use `aggwidgets`."""
