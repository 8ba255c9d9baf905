"""SnapshotComparer: its controls and its picture."""
