"""The course and the manual as a static web site, made from the notebooks by Sphinx."""
