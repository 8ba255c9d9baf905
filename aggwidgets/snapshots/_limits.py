"""What the reader refuses as too large. The figures keep it within Binder's 1 GB."""

MAX_BYTES = 100_000_000
MAX_LINES = 2_000_000
MAX_COLUMNS = 1_000
MAX_WORKBOOK_CELLS = 4_000_000
MAX_SNAPSHOTS = 100_000
MAX_MASS = 100_000_000
