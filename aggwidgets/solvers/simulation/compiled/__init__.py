"""The simulator's loops for Numba. `twin/` does the same work without it."""
