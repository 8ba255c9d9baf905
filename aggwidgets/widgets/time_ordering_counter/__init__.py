"""TimeOrderingCounter: its controls and its picture."""
