"""Reading typed mathematics, and evaluating it in each arithmetic. Private: use `aggwidgets`."""
