"""BreakingBox: its controls and its picture."""
