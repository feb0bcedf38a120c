"""The limits on what is read, which docs/formats.md states. They keep a bad file from taking the machine."""

MAX_BYTES = 2**30
"""Of a file, after unpacking."""
MAX_EXPANSION = 200
"""How many times its own size a gzip or xlsx file may unpack to. Real data reach about 20."""
SMALL_BYTES = 2**24
"""Up to here, a file may expand by any factor."""
MAX_NESTING = 50
"""Of JSON's lists and objects."""
MAX_ROWS = 2**20
"""Of a table, as in a spreadsheet."""
MAX_CELLS = 30_000_000
"""Of a table: the distances between more than 5,000 places."""


def unpacking_fault(packed: int, unpacked: int) -> str | None:
    """Why a file of these sizes is refused, if it is."""
    if unpacked > MAX_BYTES:
        return f"holds more than the limit of {MAX_BYTES // 2**30} GiB"
    if unpacked > max(SMALL_BYTES, MAX_EXPANSION * packed):
        return f"unpacks to more than the limit of {MAX_EXPANSION} times its size"
    return None


def table_fault(rows: int, cells: int) -> str | None:
    """Why a table of this size is refused, if it is."""
    if rows > MAX_ROWS:
        return f"has more than the limit of {MAX_ROWS:,} rows"
    if cells > MAX_CELLS:
        return f"has more than the limit of {MAX_CELLS:,} cells"
    return None
