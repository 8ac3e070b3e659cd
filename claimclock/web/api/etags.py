"""A claim's version as an entity tag, and If-Match as RFC 9110 reads it."""

import re

_TAG = re.compile(r'(W/)?"([\x21\x23-\x7e\x80-\xff]*)"')
_LIST = re.compile(rf"[ \t,]*(?:{_TAG.pattern}[ \t]*(?:,[ \t,]*|$))*")


def etag(version: str) -> str:
    return f'"{version}"'


def versions_in(if_match: str) -> set[str] | None:
    """None for `*`, which any version meets. A weak tag meets none, and neither does a malformed header."""
    if if_match.strip() == "*":
        return None
    return {tag for weak, tag in _TAG.findall(if_match) if not weak} if _LIST.fullmatch(if_match) else set()
