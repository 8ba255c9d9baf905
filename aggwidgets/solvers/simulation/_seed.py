"""The `seed=` argument."""

import secrets
from typing import Any

from ..._checks import whole


def checked_seed(seed: Any) -> int:
    """The seed given, or a fresh one that is short enough to copy, and to survive JavaScript."""
    return secrets.randbits(48) if seed is None else whole("seed", seed)
