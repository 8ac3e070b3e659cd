"""XLS, through calamine. It runs in a process of its own, since a failed allocation would abort the server."""

import pickle
import subprocess
import sys
from collections.abc import Callable
from contextlib import suppress
from datetime import date
from io import BytesIO
from itertools import islice

from claimclock.registers import limits
from claimclock.registers.reading.sheets import biff, grid
from claimclock.registers.reading.sheets.grid import Budget, Cell, Merge, Sheet, Style

MOST_MEMORY = 2 * 2**30
MOST_SECONDS = 120
Values = tuple[str, bool, list[list[object]], list[tuple[tuple[int, int], tuple[int, int]]]]


def read_xls(content: bytes, wanted: Callable[[str, bool], bool]) -> list[Sheet]:
    surveys, cells = [], 0
    for survey in islice(biff.survey(content), limits.MOST_SHEETS + 1):
        surveys.append(survey)
        # Calamine lays out every sheet in full, out to its farthest cell.
        if (cells := cells + survey.height * survey.width) > limits.MOST_CELLS:
            raise grid.too_many_cells()
    if len(surveys) > limits.MOST_SHEETS:
        raise limits.too_many("листов", "sheets", limits.MOST_SHEETS)
    try:
        command = [sys.executable, "-P", "-m", __name__]
        done = subprocess.run(command, input=content, capture_output=True, timeout=MOST_SECONDS, check=True)
    except subprocess.SubprocessError:
        raise grid.damaged() from None
    found: list[Values] = pickle.loads(done.stdout)
    sheets, budget = [], Budget()
    for (name, hidden, rows, merges), survey in zip(found, surveys, strict=True):
        if not wanted(name, hidden):
            continue
        sheet, marks = Sheet(name, budget, survey.epoch), survey.marks
        for row, values in enumerate(rows):
            sheet.add(row + 1, [_cell(value, marks.get((row, column))) for column, value in enumerate(values)])
        for (top, left), (bottom, right) in merges:
            sheet.merge(Merge(top + 1, left, bottom + 1, right))
        sheets.append(sheet)
    return sheets


def _cell(value: object, mark: Style | str | None) -> Cell:
    if isinstance(mark, str):
        return mark
    if isinstance(value, str | date):
        return value
    if isinstance(value, int | float) and not isinstance(value, bool):
        return grid.shown(repr(value).removesuffix(".0"), mark or grid.PLAIN, grid.EPOCH_1900)
    return str(value).upper()


def _values(content: bytes) -> list[Values]:
    from python_calamine import CalamineWorkbook, SheetVisibleEnum

    book, found = CalamineWorkbook.from_filelike(BytesIO(content)), list[Values]()
    for place, about in enumerate(book.sheets_metadata):
        sheet = book.get_sheet_by_index(place)
        rows = [list[object](row) for row in sheet.to_python(skip_empty_area=False)]
        found.append((about.name, about.visible != SheetVisibleEnum.Visible, rows, sheet.merged_cell_ranges or []))
    return found


if __name__ == "__main__":
    if sys.platform != "win32":
        import resource

        with suppress(ValueError, OSError):
            resource.setrlimit(resource.RLIMIT_AS, (MOST_MEMORY, MOST_MEMORY))
            resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    pickle.dump(_values(sys.stdin.buffer.read()), sys.stdout.buffer)
