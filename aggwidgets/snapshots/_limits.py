"""What the reader refuses as too large. The figures keep it within Binder's 1 GB."""

from .._errors import OutOfReachError

MAX_BYTES = 100_000_000
MAX_LINES = 2_000_000
MAX_COLUMNS = 1_000
MAX_WORKBOOK_CELLS = 4_000_000
MAX_SNAPSHOTS = 100_000
MAX_MASS = 100_000_000


def check_lines(text: str) -> None:
    if text.count("\n") > MAX_LINES:
        raise OutOfReachError(
            f"The file is over the limit of {MAX_LINES:,} lines. Give a count for each size "
            "instead of a line for each cluster, or save one file for each snapshot."
        )


def check_entries(entries: int) -> None:
    if entries > MAX_LINES:
        raise OutOfReachError(
            f"The table is over the limit of {MAX_LINES:,} entries. Save fewer snapshots in a file."
        )
