"""Sample registers, and short ways to audit and import them."""

import csv
import io
import zipfile
from datetime import UTC, date, datetime
from pathlib import Path

import xlsxwriter
from python_calamine import CalamineWorkbook
from sqlalchemy import select

from claimclock.reference import Reference
from claimclock.registers.audit import audit
from claimclock.registers.importing.jobs import Run
from claimclock.registers.reading.options import Options
from claimclock.registers.writing.audit_report import audit_json
from claimclock.states.report import assessment_json
from claimclock.store import tables

EXAMPLES = Path(__file__).parents[2] / "examples"
FILES = Path(__file__).parent / "files"
SAMPLE = (EXAMPLES / "register.csv").read_text(encoding="utf-8")
NOW = datetime(2025, 6, 2, 9, tzinfo=UTC)
REFERENCE = Reference(FILES)


def sample_rows():
    return list(csv.reader(io.StringIO(SAMPLE), delimiter=";"))


def row(number="У-1", **cells):
    """Household. The act of 11 March makes the payout due on 21 March 2025. None leaves a cell empty."""
    return {
        "number": number,
        "policy_number": f"П-{number}",
        "rulebook": "rossiya-household",
        "holder": "Анна Примерова",
        "starts": "2025-01-01",
        "ends": "2025-12-31",
        "sum_insured": "1000000",
        "peril": "fire",
        "occurred_at": "2025-03-03T08:00",
        "notified_at": "2025-03-03T10:00",
        "receive_application": "2025-03-04",
        "record_inspection": "2025-03-04",
        "receive_documents": "2025-03-04",
        "assess_loss": "2025-03-05",
        "amount": "200000",
        "sign_act": "2025-03-11",
    } | cells


def table(*rows):
    names = list(dict.fromkeys(name for each in rows for name in each))
    return [names, *([each.get(name) or "" for name in names] for each in rows)]


def as_csv(rows, separator=";", encoding="utf-8"):
    out = io.StringIO()
    csv.writer(out, delimiter=separator).writerows(rows)
    return out.getvalue().encode(encoding)


def register(*rows):
    return as_csv(table(*rows))


def as_xlsx(rows, more=None, **options):
    """A cell is a value, or a value and its number format. `more` is given the workbook and the sheet."""
    out = io.BytesIO()
    with xlsxwriter.Workbook(out, {"default_date_format": "dd.mm.yyyy", "in_memory": True, **options}) as book:
        sheet = book.add_worksheet("Реестр")
        for number, cells in enumerate(rows):
            for column, cell in enumerate(cells):
                if isinstance(cell, tuple):
                    sheet.write(number, column, cell[0], book.add_format({"num_format": cell[1]}))
                else:
                    sheet.write(number, column, cell)
        if more:
            more(book, sheet)
    return out.getvalue()


def edited(content, part, old, new):
    out = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(content)) as source, zipfile.ZipFile(out, "w", zipfile.ZIP_DEFLATED) as copy:
        assert old in source.read(part)
        for name in source.namelist():
            copy.writestr(name, source.read(name).replace(old, new, 1) if name == part else source.read(name))
    return out.getvalue()


def sheets_of(content):
    """As a second reader sees them."""
    book = CalamineWorkbook.from_filelike(io.BytesIO(content))
    return {name: book.get_sheet_by_name(name).to_python() for name in book.sheet_names}


def audited(content, as_of=date(2025, 6, 2), **options):
    return audit(content, Options(**options), REFERENCE, NOW, as_of)


def report(content, **options):
    return audit_json(audited(content, **options), "en")


def notes(found):
    return " ".join(note.to("en") for note in found.register.remarks.all())


def faults(found):
    return [(each.row, each.column, each.reason.to("en").replace("\u00a0", " ")) for each in found.problems]


def imported(store, content, dry_run=False, now=NOW, **options):
    run = Run(store, content, "register.csv", "supervisor", Options(**options), dry_run=dry_run, clock=lambda: now)
    return run.run()


def counts(summary):
    return summary.added, summary.updated, summary.unchanged, summary.refused


def rows_of(store, name="claims"):
    with store.db.read() as connection:
        return connection.execute(select(getattr(tables, name))).all()


def shown(store, now=NOW):
    """Every claim's assessment, by number."""
    with store.db.read() as connection:
        loaded = {each.number: store.load(connection, each.id) for each in rows_of(store)}
    return {number: assessment_json(store.assess(stored, now)) for number, stored in loaded.items()}
