"""One folder per method, and the result type that they share. Private: use `aggwidgets`."""

from ._forking import guard_forks

guard_forks()
