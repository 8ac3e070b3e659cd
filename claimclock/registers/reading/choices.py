"""Cells that name one of a few things: by its name, by its title in either language, or as departments say it."""

import re
from collections.abc import Iterable, Mapping
from difflib import get_close_matches
from functools import lru_cache
from typing import Protocol

from claimclock.basics.errors import ClaimclockError, Invalid, unknown
from claimclock.basics.text import Text
from claimclock.registers.reading import own_words
from claimclock.registers.reading.cells import folded
from claimclock.rulebooks.library import Library
from claimclock.rulebooks.schema import Rulebook

# The first two spellings are those that an export writes, in Russian and in English.
FIXED = {
    "holder_kind": {
        "person": "физическое лицо; person; физлицо; физ лицо; фл; individual",
        "company": "юридическое лицо; company; юрлицо; юр лицо; юл; организация; ип; legal entity",
    },
    "deductible_kind": {"unconditional": "безусловная; unconditional", "conditional": "условная; conditional"},
    "form": {
        "money": "деньги; money; денежная; выплата; cash",
        "repair": "ремонт; repair",
        "replacement": "замена; replacement",
    },
    "outcome": {
        "verdict": "приговор; verdict; решение суда",
        "terminated": "прекращено; terminated",
        "suspended": "приостановлено; suspended",
        "answered": "ответ получен; answered",
        "lifted": "снята; lifted",
    },
}
# Tried after the rulebook's own names and titles, and only for what that rulebook has.
_ALSO = {
    "water": "залив; затопление; залитие; протечка; повреждение водой; water damage; leak",
    "fire": "возгорание",
    "explosion": "взрыв; взрыв газа",
    "natural_disaster": "стихия; стихийные бедствия; ураган; наводнение",
    "impact": "механическое повреждение; механическое воздействие; наезд; падение дерева",
    "theft": "хищение; кража со взломом",
    "robbery": "грабеж; разбой",
    "unlawful_acts": "пдтл; противоправные действия; противоправные действия третьих лиц; вандализм",
    "breakdown": "поломка",
    "late_notice": "позднее уведомление; несвоевременное уведомление; пропуск срока уведомления",
    "missing_documents": "нет документов; непредставление документов; не представлены документы",
    "not_covered": "не страховой случай; нестраховой случай; нестраховое событие; риск не застрахован",
    "below_deductible": "ниже франшизы; меньше франшизы; в пределах франшизы",
    "exclusion": "исключение",
    "criminal_case": "уголовное дело",
}
_THEFT = "кража; хищение; кража со взломом; грабеж; разбой; theft; burglary; robbery"
_ROUBLES = {"rub", "rur", "руб", "рубль", "рубли", "р", "643", "810", "", "российский рубль"}
_LEGAL_FORM = re.compile(r"(^|[ ,])(ООО|[ОЗПН]?АО|ИП|[ГМ]УП|ФГУП|ТСЖ|СНТ|АНО|LLC|Ltd|JSC|PJSC|Inc)($|[ .,«\"])")


class Titled(Protocol):
    @property
    def title(self) -> Text: ...


@lru_cache(maxsize=4096)
def _key(words: str) -> str:
    return " ".join(re.findall(r"[^\W_]+", folded(words)))


def fixed(column: str, written: str) -> str:
    for name, spellings in FIXED[column].items():
        if _key(written) in spellings.split("; "):
            return name
    known = [spelling for spellings in FIXED[column].values() for spelling in spellings.split("; ")[:2]]
    raise Invalid(unknown(Text("неизвестное значение", "unknown value"), written, known))


def fixed_title(column: str, name: str) -> Text:
    return Text(*FIXED[column][name].split("; ")[:2])


def currency(written: str) -> str:
    return "RUB" if _key(written) in _ROUBLES else written.upper()


def kind_of_holder(name: str) -> str:
    return "company" if _LEGAL_FORM.search(name) else "person"


def _index(things: Iterable[tuple[str, Titled]]) -> dict[str, str]:
    listed = list(things)
    index = {_key(also): name for name, _ in listed for also in _ALSO.get(name, name).split("; ")}
    index |= {_key(words): name for name, thing in listed for words in (thing.title.ru, thing.title.en)}
    return index | {_key(name): name for name, _ in listed}


def _titles(things: Mapping[str, Titled]) -> list[str]:
    return [*things, *(thing.title.ru.lower() for thing in things.values())]


def offered_by(rulebook: Rulebook) -> dict[str, Mapping[str, Titled]]:
    """What a cell may name under this rulebook, by column."""
    return {"peril": rulebook.perils, "ground": rulebook.refusals, "deferral_ground": rulebook.deferral_grounds}


class Choices:
    def __init__(self, library: Library) -> None:
        self.library = library
        self._rulebooks = {_key(name): name for name in library.names}
        self._indexes: dict[tuple[str, str], dict[str, str]] = {}

    def rulebook(self, written: str) -> Rulebook:
        key = _key(written)
        # Titles need every rulebook read, which names do not.
        if key not in self._rulebooks and ("", "") not in self._indexes:
            self._indexes["", ""] = _index((each.name, each) for each in self.library.all())
            self._rulebooks |= self._indexes["", ""]
        if key not in self._rulebooks:
            raise Invalid(unknown(Text("неизвестные правила", "unknown rulebook"), written, self.library.names))
        try:
            return self.library.get(self._rulebooks[key])
        except ClaimclockError as error:
            raise Invalid(error.text) from None

    def within(self, rulebook: Rulebook, column: str, written: str) -> str:
        """A peril, or the ground of a refusal or a deferral."""
        things = offered_by(rulebook)[column]
        if (rulebook.name, column) not in self._indexes:
            thefts = [name for name, peril in rulebook.perils.items() if peril.theft and column == "peril"]
            stolen = dict.fromkeys(_THEFT.split("; "), thefts[0]) if len(thefts) == 1 else {}
            self._indexes[rulebook.name, column] = stolen | _index(things.items())
        if name := self._indexes[rulebook.name, column].get(_key(written)):
            return name
        if column == "peril" and (name := self._cause(rulebook, written)):
            return name
        what = Text("в правилах {name} нет", "the rulebook {name} has no", name=rulebook.name)
        raise Invalid(unknown(what, written, _titles(things)))

    def is_a_slip(self, rulebook: Rulebook, written: str) -> bool:
        """A mistyped peril is better mended than marked unknown."""
        return not _key(written) or bool(
            get_close_matches(_key(written), self._indexes[rulebook.name, "peril"], 1, 0.8)
        )

    def _cause(self, rulebook: Rulebook, written: str) -> str | None:
        """Only the first cause counts: if the rulebook lacks it, what it brought on is no better a guess."""
        index = self._indexes[rulebook.name, "peril"]
        for name in own_words.causes(written)[:1]:
            return name if name in rulebook.perils else index.get(name)
        return None
