"""MonomerRow: its controls and its picture."""
