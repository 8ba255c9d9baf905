"""MomentPlot: its controls and its picture."""
