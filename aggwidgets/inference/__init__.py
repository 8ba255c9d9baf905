"""Judging kernels on measured states. Private: use `aggwidgets`."""
