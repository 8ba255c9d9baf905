"""Handing out the lessons, and setting up Jupyter's server. Private: use the command."""
