"""A small reader for each format that a simulation or analysis program writes."""
