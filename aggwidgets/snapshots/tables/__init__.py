"""From text to a table: its rows, their names and their numbers."""
