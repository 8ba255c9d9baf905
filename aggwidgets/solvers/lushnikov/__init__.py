"""Lushnikov's kernels s f(g) + g f(s), whose states have product weights at any clock time."""
