"""Kinds of exercise, reading answers, and feedback. Private: use `aggwidgets.course`."""
