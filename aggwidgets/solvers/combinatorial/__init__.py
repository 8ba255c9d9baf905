"""The review's combinatorial solution. Private: use `aggwidgets`."""
