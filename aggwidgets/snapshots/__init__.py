"""From files of measured cluster sizes to states. Private: use `aggwidgets`."""
