"""Kernel, its parameters and the catalogue. Private: use `aggwidgets`."""
