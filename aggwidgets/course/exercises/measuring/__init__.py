"""Part IV: meeting experiments."""
