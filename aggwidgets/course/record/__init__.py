"""The record of what a student has done, and the map of the course that shows it."""
