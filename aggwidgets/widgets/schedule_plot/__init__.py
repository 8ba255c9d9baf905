"""SchedulePlot: its controls and its picture."""
