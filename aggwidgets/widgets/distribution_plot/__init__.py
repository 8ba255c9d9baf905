"""DistributionPlot: its controls and its picture."""
