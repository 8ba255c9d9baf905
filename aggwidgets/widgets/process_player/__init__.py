"""ProcessPlayer: its controls and its picture."""
