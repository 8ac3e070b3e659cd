"""HTML mail as plain text. No tag survives, so nothing in it can run or load."""

import re
from html import unescape

# Not `html.parser`, which takes quadratic time over some broken markup.
_TAG = re.compile(r"<(/?)([a-z][\w:-]{0,40})((?:[\s/][^<>]*)?)>|<(!--)|<[!?][^<>]*>", re.IGNORECASE)
_LINK = re.compile(r"""\bhref\s?=\s?["']?(https?://[^\s"']{1,500})""", re.IGNORECASE)
_UNSHOWN = {name: re.compile(rf"</{name}\s*>", re.IGNORECASE) for name in ("script", "style", "title", "xml")}
_COMMENT_END = re.compile("-->")
_PARAGRAPHS = {"p", "table", "ul", "ol", "hr", "pre", "h1", "h2", "h3", "h4", "h5", "h6"}
_BLOCKS = {"div", "li", "tr", "dt", "dd", "section", "article", "blockquote", *_PARAGRAPHS}
DEEPEST_QUOTE = 5


class _Lines:
    def __init__(self) -> None:
        self.done: list[str] = []
        self.words: list[str] = []
        self.quote_depth = 0

    def end(self, *, even_if_empty: bool = False) -> None:
        line, self.words = " ".join("".join(self.words).split()), []
        if line or (even_if_empty and self.done and self.done[-1].strip("> ")):
            self.done.append(("> " * min(self.quote_depth, DEEPEST_QUOTE) + line).rstrip())


def html_text(html: str) -> str:
    """A quotation's lines begin with `>`, and a link's address follows its words."""
    lines, position, link, preformatted = _Lines(), 0, "", False
    while True:
        tag = _TAG.search(html, position)
        text = _unescaped(html[position : tag.start() if tag else None])
        *whole, rest = text.split("\n") if preformatted else [text]
        for line in whole:
            lines.words.append(line)
            lines.end(even_if_empty=True)
        lines.words.append(rest)
        if not tag:
            break
        position, closes, name = tag.end(), bool(tag[1]), (tag[2] or "").lower()
        if ending := _COMMENT_END if tag[4] else None if closes else _UNSHOWN.get(name):
            position = found.end() if (found := ending.search(html, position)) else len(html)
        elif name == "br":
            lines.end(even_if_empty=True)
        elif name in ("td", "th"):
            lines.words.append(" ")
        elif name == "a":
            if closes and link and link.rstrip("/") not in "".join(lines.words[-5:]):
                lines.words.append(f" ({link})")
            link = _unescaped(found[1]) if (found := _LINK.search(tag[3])) else ""
        elif name in _BLOCKS:
            lines.end()
            if name in _PARAGRAPHS:
                lines.end(even_if_empty=True)
            if name == "li" and not closes:
                lines.words.append("• ")
            if name == "blockquote":
                lines.quote_depth = max(lines.quote_depth + (-1 if closes else 1), 0)
            preformatted = not closes if name == "pre" else preformatted
    lines.end()
    return "\n".join(lines.done).strip()


def _unescaped(text: str) -> str:
    # Python refuses to read a number of thousands of digits.
    return unescape(re.sub(r"&#[0-9]{10,}", "\ufffd", text))
