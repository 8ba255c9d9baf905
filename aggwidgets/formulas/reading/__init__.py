"""From typed text, plain or LaTeX, to a tree: spelling, then tokens, then the parser."""
