"""The true process, without sampling. Private: use `aggwidgets`."""
