"""The simulator in NumPy alone, which runs where Numba is absent."""
