"""The true process, sampled. Private: use `aggwidgets`."""
