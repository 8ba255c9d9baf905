"""States, partitions, histories, orderings and Bell polynomials, in exact arithmetic.

Private: use the names in `aggwidgets`.
"""
