"""One folder per method, and the result type that they share. Private: use `aggwidgets`."""
