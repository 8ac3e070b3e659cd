"""How large a register may be."""

from claimclock.basics.errors import BadInput, TooLarge
from claimclock.basics.text import Text

MOST_BYTES = 128 * 2**20
MOST_UNPACKED = 512 * 2**20
# Real workbooks unpack to about ten times their size. A small one may do what it likes.
MOST_PACKING, FREELY_PACKED = 100, 16 * 2**20
MOST_ROWS = 200_000
MOST_COLUMNS = 256
MOST_CELLS = 16_000_000
MOST_SHEETS = 100
MOST_NESTING = 64
# Room for a title and the headings, which `MOST_ROWS` does not count.
HEADING_ROWS = 50


def too_many(ru: str, en: str, most: int) -> BadInput:
    return TooLarge.at("", Text(f"больше {most} {ru}", f"holds more than the limit of {most:,} {en}"))


def too_many_rows() -> BadInput:
    return too_many("строк; разделите файл", "rows; split the file", MOST_ROWS)
