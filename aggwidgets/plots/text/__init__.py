"""Numbers, worked formulas and tables, as text and HTML."""
