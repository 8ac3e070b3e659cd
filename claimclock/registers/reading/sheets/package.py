"""The ZIP of XML parts that XLSX and ODS both are."""

import zipfile
from collections.abc import Callable
from io import BytesIO
from xml.parsers import expat

from claimclock.basics.errors import BadInput, TooLarge
from claimclock.basics.text import Text
from claimclock.registers import limits
from claimclock.registers.reading.sheets.grid import damaged

Attributes = dict[str, str]
MOST_PARTS = 10_000
CHUNK = 2**20


class Package:
    def __init__(self, content: bytes) -> None:
        if content.count(b"PK\x01\x02") > MOST_PARTS:
            raise limits.too_many("частей", "parts", MOST_PARTS)
        self.zip = zipfile.ZipFile(BytesIO(content))
        # 1C writes SharedStrings.xml where its own index says sharedStrings.xml.
        self.parts = {part.filename.replace("\\", "/").lower().lstrip("/"): part for part in self.zip.infolist()}
        # A part is never read past its declared size, so that size can be trusted.
        self.left = min(limits.MOST_UNPACKED, max(limits.FREELY_PACKED, len(content) * limits.MOST_PACKING))
        if sum(part.file_size for part in self.parts.values()) > self.left:
            raise _bomb()
        if any(part.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED) for part in self.parts.values()):
            raise damaged()

    def __contains__(self, name: str) -> bool:
        return name.lower() in self.parts

    def parse(
        self,
        name: str,
        start: Callable[[str, Attributes], None],
        end: Callable[[str], None] | None = None,
        text: Callable[[str], None] | None = None,
    ) -> None:
        """Streams one part. Tags come without their prefixes."""
        part, parser = self.parts[name.lower()], expat.ParserCreate()
        self.left -= part.file_size
        if self.left < 0:
            raise _bomb()
        depth = 0

        def opened(tag: str, attributes: Attributes) -> None:
            nonlocal depth
            depth += 1
            if depth > limits.MOST_NESTING:
                raise limits.too_many("уровней вложенности", "levels of nesting", limits.MOST_NESTING)
            start(tag.rpartition(":")[2] if ":" in tag else tag, attributes)

        def closed(tag: str) -> None:
            nonlocal depth
            depth -= 1
            if end:
                end(tag.rpartition(":")[2] if ":" in tag else tag)

        parser.buffer_text = True
        parser.StartElementHandler, parser.EndElementHandler, parser.CharacterDataHandler = opened, closed, text
        parser.StartDoctypeDeclHandler = _no_entities
        with self.zip.open(part) as stream:
            while chunk := stream.read(CHUNK):
                parser.Parse(chunk, False)
        parser.Parse(b"", True)

    def elements(self, name: str, *tags: str) -> list[tuple[str, Attributes]]:
        found: list[tuple[str, Attributes]] = []

        def start(tag: str, attributes: Attributes) -> None:
            if tag in tags:
                found.append((tag, {key.rpartition(":")[2]: value for key, value in attributes.items()}))
                if len(found) > limits.MOST_ROWS:
                    raise damaged()

        self.parse(name, start)
        return found


def _no_entities(*_: object) -> None:
    """No spreadsheet writes a DTD, and its entities could expand without end."""
    raise damaged()


def _bomb() -> BadInput:
    cause = Text(
        "книга распаковывается больше чем в {most} MiB или в {times} раз",
        "unpacks past the limit of {most} MiB, or of {times} times its size",
        most=limits.MOST_UNPACKED // 2**20,
        times=limits.MOST_PACKING,
    )
    return TooLarge.at("", cause)
