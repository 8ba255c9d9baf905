"""KernelExplorer: its controls and its picture."""
