"""Guesses: a student commits to one, and then sees the truth."""
