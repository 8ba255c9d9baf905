"""Smoluchowski's equations. Private: use `aggwidgets`."""
