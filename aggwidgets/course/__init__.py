"""The course: self-checking exercises, and the figures of the review."""
