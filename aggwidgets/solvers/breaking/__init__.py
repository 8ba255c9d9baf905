"""Clusters that break as well as merge: the master equation, its state at rest, and balance."""
