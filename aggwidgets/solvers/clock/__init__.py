"""The true process at a time on the clock, where the number of merges is random."""
