"""Files that came with a form."""

from typing import NamedTuple

from claimclock.basics.errors import BadInput, TooLarge, quoted
from claimclock.basics.text import Text
from claimclock.store import files
from claimclock.web.pages.visit import Visit

LONGEST_NAME = files.LONGEST_NAME


class Upload(NamedTuple):
    name: str
    content: bytes


def uploaded(visit: Visit, field: str = "file") -> list[Upload]:
    most, given = visit.store.settings.upload_mib, visit.uploads.get(field)
    if not given:
        raise BadInput.at("", Text("Выберите файл.", "Choose a file."))
    if sum(each.size or 0 for each in given) > most * 2**20:
        cause = Text("За один раз можно загрузить до {n} МБ.", "Up to {n} MiB can be uploaded at a time.", n=most)
        raise TooLarge.at("", cause)
    found = [Upload(files.file_name(each.filename or ""), each.file.read()) for each in given]
    if empty := [each.name for each in found if not each.content]:
        raise BadInput.at("", Text("Файл {name} пуст.", "The file {name} is empty.", name=quoted(empty[0])))
    return found
