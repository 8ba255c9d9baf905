"""The host's memory probe, for the modules that still import it from here."""

from .._host import available_memory, format_bytes

__all__ = ["available_memory", "format_bytes"]
