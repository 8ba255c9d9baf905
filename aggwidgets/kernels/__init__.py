"""Kernels: the formula reader, its arithmetics and the catalogue. Private: use `aggwidgets`."""
