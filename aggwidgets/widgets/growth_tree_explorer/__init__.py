"""GrowthTreeExplorer: its controls and its picture."""
