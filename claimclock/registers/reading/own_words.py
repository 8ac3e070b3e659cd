"""Cells as handlers write them: a status, a cause of loss, a contract with its date, a date with a remark."""

import re
from functools import lru_cache

from claimclock.basics.text import Text
from claimclock.registers.reading.cells import folded

STATUSES = {
    "open": Text("В работе", "Open"),
    "approved": Text("Решено выплатить", "Approved for payment"),
    "part_paid": Text("Выплачено частично", "Paid in part"),
    "paid": Text("Выплачено", "Paid"),
    "refused": Text("Отказано", "Refused"),
    "withdrawn": Text("Заявление отозвано", "Withdrawn"),
    "no_payment": Text("Закрыто без выплаты", "Closed with no payment"),
    "closed": Text("Закрыто", "Closed"),
}
# The first that fits. What is only planned, denied or disputed comes before the word that it qualifies.
_STATUS_PATTERNS = {
    "": r"отказ\w* (отмен|обжал|оспор)|отмен\w* отказ|частичн\w* отказ|отказ\w* частичн|\?",
    "part_paid": r"частичн|аванс|\bpart",
    "withdrawn": r"отозв|отзыв|отказ\w* (клиент|страховател|заявител|от )|отказал(ся|ась)|withdr",
    "open": r"\bне ?(урегул|закрыт|заверш|оплач|выплач)|(готов|проект|подготовк|согласован|возможн|планир).* отказ"
    r"|\bна отказ|unpaid|not paid",
    "refused": r"отказ|отклон|\bне ?страхов|не призна|refus|reject|denied|declin",
    "no_payment": r"без (выплат|оплат|возмещ)|аннулир|(no|without) pay",
    "approved": r"\b(к|на|в) (выплат|оплат)|ожида\w* (выплат|оплат)|^(одобрен|утвержден|признан|согласован)[оа]?\b"
    r"|акт подписан|выплатить|approved|awaiting pay|^paying",
    "paid": r"выплачен|оплачен|перечислен|^(выплата|оплата)( произведена| проведена)?$|с выплатой|\bpaid",
    "closed": r"закрыт|урегулирован[оа]?\b|завершен|архив|closed|settled",
}
_STILL_OPEN = re.compile(
    r"работ|рассм|ожида|\bжд[еу]|запро[сш]|документ|осмотр|экспертиз|оценк|расчет|согласовани|утверждени|урегулировани"
    r"|открыт|^нов|заявлен|зарегистр|принят|приостан|отсроч|отложен|проверк|\bсуд|претенз"
    r"|open|new|pending|progress|review|await|collect|decid|defer"
)
# In the order of a chain of causes: water that puts out a fire is the fire's damage.
_CAUSES = {
    "lightning": r"молни|lightning",
    "explosion": r"взрыв|хлопок газа|explo",
    "fire": r"пожар(?!отуш|н)|возгоран|\b[сз]а?горел|выгорел|обгорел|поджог|\bогн[еяю]|огонь|задымл|\bfire",
    "natural_disaster": r"стихи|ураган|\bбур[яие]\b|шторм|шквал|смерч|\bград(а|ом)?\b|павод|наводн|половод|ливн|ливень"
    r"|землетр|оползен|\bветр|ветер|снегопад|storm|hail",
    "water": r"\bзали[влт]|затоп|потоп|протеч|протек|прорыв|прорвал|\bтеч[ьи]\b|\bвод(а|ы|ой)\b|водопров|канализ|стояк"
    r"|water|leak",
    "robbery": r"граб[еи]|разбо[йя]|robber",
    "theft": r"краж|хищен|похи[тщ]|украл|украд|обокра|взлом|theft|burgl|stolen",
    "unlawful_acts": r"пдтл|противоправ|вандал|хулиган|умышленн|vandal",
    "power_surge": r"(скач|перепад)\w* напряж|перенапряж|surge",
    "impact": r"наезд|наехал|въехал|врезал|(паден|упал).*дерев|дерев.*упал",
    "breakdown": r"поломк|сломал|вы(шел|шла|ход) из строя",
}
_DENIED = re.compile(r"\b(не|без|нет|no|not)\b|\?")
_DATE = r"\d{1,2}[./]\d{1,2}[./](?:\d{4}|\d{2})|\d{4}-\d\d-\d\d|\d{1,2} [а-я]{3,8}\.? \d{4}"
_CONTRACT = re.compile(
    r"(?:(?:страховой )?(?:договор|полис|дог\.|policy|contract)(?: страхования)?(?: ?№ ?| N[o.]* | )|№ ?)?"
    rf"(?P<number>.+?),? (?:от|dated|of) ?(?P<day>{_DATE}) ?(?:г\.?|года)?",
    re.IGNORECASE,
)
_REMARKED = re.compile(
    rf"(?P<before>.*?)(?<![\d./-])(?P<when>(?:{_DATE})(?: \d{{1,2}}:\d\d(?::\d\d)?)?)(?![\d:]|[./-]\d)(?P<after>.*)",
    re.IGNORECASE,
)
# With one of these, the date is not the day on which the thing was done.
_NOT_DONE = re.compile(
    r"\?|~|\b(не|до|после|около|или|срок|мск|утра|вечера|ночи|дня|час\w*|not|by|or|due|[ap]m|utc|gmt|msk)\b"
    r"|план|ожида|\bжд[еу]|пример|ориент|назнач|перен[ео]с|отмен|возвр|верну|будет|обеща|частич|неполн|отказ|plan|expect"
    r"|\d[./]\d\d\b|\d:\d\d"
)
_NO_DATE = re.compile(
    r"н/д|н\.д\.|б/д|б/о|нет данных|не ?известн[оа]|не указан[оа]?|не (требуется|требовался|проводился|было|нужен)"
    r"|без осмотра|по фото|ожида\w+|жд[еу]\w+|в работе|n/a|unknown"
)


@lru_cache(maxsize=4096)
def status(written: str) -> str | None:
    if (words := folded(written[:300])) in STATUSES:
        return words
    for name, pattern in _STATUS_PATTERNS.items():
        if re.search(pattern, words):
            return name or None
    return "open" if _STILL_OPEN.search(words) else None


@lru_cache(maxsize=4096)
def causes(written: str) -> list[str]:
    """The perils that the words speak of, the one that would have brought on the others first."""
    words = folded(written[:1000])
    return [] if _DENIED.search(words) else [name for name, pattern in _CAUSES.items() if re.search(pattern, words)]


def contract(written: str) -> tuple[str, str | None]:
    """`Договор № 45 от 15.08.2024` is a number and a date."""
    found = " " in written and len(written) < 200 and _CONTRACT.fullmatch(written)
    return (found["number"], found["day"]) if found else (written, None)


def date_beside_a_remark(written: str) -> str | None:
    """The one date in the cell, if the words beside it leave no doubt that the thing was done then."""
    if len(written) > 300 or not (found := _REMARKED.fullmatch(" ".join(written.split()))):
        return None
    remark = folded(f"{found['before']} {found['after']}")
    is_words = re.search(r"[а-я]{2}|[а-я]/[а-я]|\(.*[a-z]{2}", remark)
    return found["when"] if is_words and not _NOT_DONE.search(remark) and not re.search(_DATE, remark) else None


def says_no_date(written: str) -> bool:
    return bool(_NO_DATE.fullmatch(folded(written[:100])))
