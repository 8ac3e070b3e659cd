"""Draws a document's stored content as PDF."""

import json
from pathlib import Path
from typing import Any

from claimclock.basics.errors import ClaimclockError
from claimclock.basics.text import Text
from claimclock.templates.papers.blocks import FORMAT

LAYOUT = Path(__file__).with_name("layout.typ")


def render_pdf(content: dict[str, Any]) -> bytes:
    """The same content gives the same bytes. Each call has its own compiler, so threads share nothing."""
    if content.get("format") not in range(1, FORMAT + 1):
        raise ClaimclockError(
            Text(
                "format: эта версия не умеет печатать документы формата {found}",
                "format: this release cannot print documents of format {found}",
                found=content.get("format"),
            )
        )
    # Imported here because steps only put documents into words, and need no compiler.
    import typst

    return typst.compile(
        LAYOUT, root=LAYOUT.parent, ignore_system_fonts=True, sys_inputs={"content": json.dumps(content)}
    )
