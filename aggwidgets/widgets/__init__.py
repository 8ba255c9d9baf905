"""The Jupyter widgets, on one base and shared controls. Private: use `aggwidgets`."""
