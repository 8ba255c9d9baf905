"""Reading measured cluster sizes, and ranking kernels on them. Private: use `aggwidgets`."""
