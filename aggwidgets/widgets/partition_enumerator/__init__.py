"""PartitionEnumerator: its controls and its picture."""
