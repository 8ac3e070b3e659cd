"""A handler's own letter on the letterhead."""

import re
from collections.abc import Sequence

from claimclock.basics.text import Text, joined
from claimclock.templates.papers import blocks, parts
from claimclock.templates.papers.blocks import Draft, paragraph
from claimclock.templates.papers.parts import Occasion

LETTER = Text("Письмо", "Letter")


def free_letter(
    occasion: Occasion, to: Sequence[Text], subject: str, text: str, enclosed: Sequence[str], author: str
) -> Draft:
    paragraphs = (re.sub(r"(?m)^- ", "– ", each.strip()) for each in re.split(r"\n\s*\n", text))
    body = [*parts.letter_heading(occasion, to), blocks.title(subject), *map(paragraph, paragraphs)]
    if enclosed:
        listed = (f"{number}. {name}" for number, name in enumerate(enclosed, 1))
        body.append(paragraph(joined([Text("Приложения:", "Enclosed:"), *listed], "\n")))
    body.append(blocks.signatures([parts.signatory(occasion.insurer)], seal=True))
    return Draft(LETTER, [*body, paragraph(Text("Исполнитель: {name}", "Handler: {name}", name=author), "small")])
