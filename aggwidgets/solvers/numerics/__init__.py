"""The few things that the solvers take from SciPy, each with a NumPy twin for where it's absent."""
