"""Finding what a sentence gives as its answer, with every word and relation accounted for."""
