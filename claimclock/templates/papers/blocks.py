"""The blocks that `layout.typ` draws. Issued content is stored, so a block may gain keys but never lose one."""

from collections.abc import Iterable, Sequence
from typing import Any, Literal, NamedTuple

from claimclock.basics.text import Language, Text, show

FORMAT = 1
BLANK = "_" * 28
SHORT_BLANK = "_" * 12
Block = dict[str, Any]


class Draft(NamedTuple):
    """A document before its language is chosen."""

    title: Text
    blocks: list[Block]


def letterhead(name: object, lines: Iterable[object]) -> Block:
    return {"type": "letterhead", "name": name, "lines": list(lines)}


def addressee(reference: Iterable[object], to: Iterable[object]) -> Block:
    return {"type": "addressee", "reference": list(reference), "to": list(to)}


def title(text: object, subtitle: object = "") -> Block:
    return {"type": "title", "text": text, "subtitle": subtitle}


def heading(text: object) -> Block:
    return {"type": "heading", "text": text}


def paragraph(text: object, style: Literal["plain", "strong", "small"] = "plain") -> Block:
    return {"type": "paragraph", "text": text, "style": style}


def fields(rows: Iterable[tuple[object, object]], *, on_one_page: bool = False) -> Block:
    """A row whose value is None is left out."""
    block: Block = {"type": "fields", "rows": [[label, value] for label, value in rows if value is not None]}
    return block | {"whole": True} if on_one_page else block


def column(name: object, share: int = 0, align: Literal["left", "center", "right"] = "left") -> Block:
    """Columns divide the free width by `share`. With none, a column is as wide as its widest cell."""
    return {"title": name, "share": share, "align": align}


def noted(text: object, note: object) -> Block:
    """A table's cell with a second line."""
    return {"text": text, "note": note}


def table(columns: Sequence[Block], rows: Iterable[Sequence[object]], total: Sequence[object] = ()) -> Block:
    """`total` is a label and the last cells of a closing row."""
    return {"type": "table", "columns": list(columns), "rows": [list(row) for row in rows], "total": list(total)}


def ruled(count: int) -> Block:
    """Lines to write on."""
    return {"type": "ruled", "count": count}


def signatures(rows: Iterable[tuple[object, object]], seal: bool = False) -> Block:
    """Each row is a role and a name, which may be empty."""
    return {
        "type": "signatures",
        "rows": [list(row) for row in rows],
        "captions": [Text("подпись", "signature"), Text("фамилия, инициалы", "name")],
        "seal": Text("М. П.", "Seal") if seal else "",
    }


def worded(value: object, language: Language) -> Any:
    """The same structure with every text, date and sum written out."""
    if isinstance(value, dict):
        return {key: worded(part, language) for key, part in value.items()}
    if isinstance(value, list):
        return [worded(part, language) for part in value]
    return value if isinstance(value, int) else show(value, language)
