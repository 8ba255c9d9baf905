"""Drawing that knows no widget. Private: use `aggwidgets`."""
