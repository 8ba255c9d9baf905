"""How `fit` searches a kernel's parameters. Private: use `aggwidgets`."""
