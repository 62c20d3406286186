"""How large a data file may be. Each limit is far above real use."""

from reporter.inputs.files.grid import refusal

MEGABYTE = 1_000_000
FILE_BYTES = 50 * MEGABYTE
UNPACKED_BYTES = 200 * MEGABYTE
CELLS = 5_000_000
COLUMNS = 20_000

SPLIT_IT = "Keep only the series that the report uses, or split the file."


def check_bytes(file: str, size: int, *, unpacked: bool = False) -> None:
    limit = UNPACKED_BYTES if unpacked else FILE_BYTES
    if size > limit:
        what = "The workbook unpacks to" if unpacked else "The file is"
        message = f"{what} {size / MEGABYTE:,.1f} MB, and the limit is {limit // MEGABYTE} MB."
        raise refusal(file, "", message, SPLIT_IT)


def check_cells(file: str, place: str, rows: int, columns: int = 1) -> None:
    """Counts the rectangle from the first cell to the last one in use, empty cells included."""
    if rows * columns > CELLS or columns > COLUMNS:
        limit = f"{COLUMNS:,} columns" if columns > COLUMNS else f"{CELLS:,} cells"
        fix = f"Delete any stray cell far below or to the right of the table. {SPLIT_IT}"
        raise refusal(file, place, f"The data spans more than the limit of {limit}.", fix)
