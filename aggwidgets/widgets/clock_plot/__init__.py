"""ClockPlot: its controls, its curves and its picture."""
