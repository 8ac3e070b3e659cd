"""Sums and percentages as people write them, read exactly."""

import re
from decimal import Decimal
from fractions import Fraction

from claimclock.basics.errors import Invalid, quoted
from claimclock.basics.text import Text

ZERO = Decimal("0.00")
KOPECK = Decimal("0.01")
LARGEST_SUM = Decimal("9999999999999.99")

_PLAIN = re.compile(r"[0-9]{1,15}(\.[0-9]{1,20})?")
_WITH_KOPECKS = re.compile(r"[0-9]{1,13}[.,][0-9]{2}")
_CURRENCY = re.compile(r"^(₽|rub|rur)\s*|\s*(₽|руб(лей|ля|ль)?\.?|р\.?|rub|rur)$", re.IGNORECASE)
_SPACES = re.compile(r"[\s\u200b\u2060'’]+")
_TWO_LINES = re.compile(r"[0-9]\s*[\r\n]\s*[0-9]")
_ROUBLES_AND_KOPECKS = re.compile(
    r"([0-9][0-9 ]*?)(?: ?(?:руб\w*|р)\.? ?([0-9]{1,2}) ?(?:коп\w*|к)\.?|[-=]([0-9]{2}))", re.IGNORECASE
)
SCALE_WORD = r"(?:тыс(?:яч\w{0,2})?|млн|миллион\w{0,2}|thousands?|millions?|mln)"
_SCALED = re.compile(rf"(.*[0-9]) ?({SCALE_WORD})\.?", re.IGNORECASE)
_FORMS = (
    re.compile(r"(?P<whole>[0-9]+)([.,](?P<part>[0-9]+))?(?P<power>[eE][+-]?[0-9]{1,2})?"),
    re.compile(r"(?P<whole>[0-9]{1,3}( [0-9]{3})+)([.,](?P<part>[0-9]+))?"),
    re.compile(r"(?P<whole>[0-9]{1,3}(,[0-9]{3})+)(\.(?P<part>[0-9]+))?"),
    re.compile(r"(?P<whole>[0-9]{1,3}(\.[0-9]{3})+)(,(?P<part>[0-9]+))?"),
)
_THOUSAND_OR_FRACTION = re.compile(r"[1-9][0-9]{0,2}[.,][0-9]{3}")


def parse_number(value: object) -> Decimal:
    """A number that is not negative. A float is read by its shortest spelling, never by its binary value."""
    if isinstance(value, bool) or not isinstance(value, str | int | float | Decimal):
        raise Invalid(Text("нужно число", "must be a number"))
    written = str(value)
    if _PLAIN.fullmatch(written):
        return Decimal(written)
    written = _SPACES.sub(" ", written).strip()
    if written.startswith(("-", "−", "–", "(")):
        raise Invalid(Text("{value}: не может быть меньше нуля", "{value} must not be negative", value=quoted(value)))
    for form in _FORMS if len(written) <= 40 else ():
        if found := form.fullmatch(written.removeprefix("+")):
            whole = re.sub(r"\D", "", found["whole"])
            return Decimal(f"{whole}.{found['part'] or 0}{found.groupdict().get('power') or ''}")
    raise Invalid(
        Text(
            "{value} — не число; пишите так: 12 500,50",
            "{value} is not a number; write it as 12500.50",
            value=quoted(value),
        )
    )


def parse_money(value: object) -> Decimal:
    if type(value) is Decimal and value.same_quantum(KOPECK) and ZERO < value <= LARGEST_SUM:
        return value
    scale = 1
    if isinstance(value, str):
        if _WITH_KOPECKS.fullmatch(value):
            return Decimal(value.replace(",", "."))
        if not _PLAIN.fullmatch(value):
            value, scale = _bare_sum(value)
        if _THOUSAND_OR_FRACTION.fullmatch(value):
            raise Invalid(
                Text(
                    "{value}: три знака после запятой; у копеек их два, а тысячи отделяйте пробелом",
                    "{value} has three decimals; kopecks take two, and thousands are set off by a space",
                    value=quoted(value),
                )
            )
    number = parse_number(value) * scale if scale > 1 else parse_number(value)
    if number > LARGEST_SUM:
        raise Invalid(Text("не больше {most}", "must be at most {most}", most=LARGEST_SUM))
    amount = number.quantize(KOPECK)
    if amount != number:
        raise Invalid(
            Text("{value}: больше двух знаков после запятой", "{value} has more than two decimals", value=quoted(value))
        )
    return amount


def _bare_sum(written: str) -> tuple[str, int]:
    """A sum without its words, and what to multiply it by."""
    if _TWO_LINES.search(written[:200]):
        raise Invalid(
            Text("{value}: здесь две суммы", "{value} is two sums, one above the other", value=quoted(written))
        )
    words = _SPACES.sub(" ", written).strip()[:80]
    if found := _ROUBLES_AND_KOPECKS.fullmatch(words):
        return f"{found[1]}.{found[2] or found[3]:0>2}", 1
    words = _CURRENCY.sub("", words)
    if found := _SCALED.fullmatch(words):
        return found[1], 1000 if found[2][0] in "тТtT" else 1_000_000
    return words, 1


def parse_percent(value: object) -> Decimal:
    number = parse_number(value.strip().removesuffix("%") if isinstance(value, str) else value)
    if number > 100:
        raise Invalid(Text("{value}: не больше 100%", "{value} must be at most 100%", value=quoted(value)))
    return _within_places(number)


def parse_rate(value: object) -> Decimal:
    """Roubles for one unit of a foreign currency."""
    number = parse_number(value)
    if not 0 < number <= 1_000_000:
        raise Invalid(Text("курс должен быть больше 0 и не больше 1 000 000", "must be above 0 and at most 1000000"))
    return _within_places(number)


def _within_places(number: Decimal) -> Decimal:
    if number != round(number, 8):
        raise Invalid(Text("не больше восьми знаков после запятой", "must have at most eight decimals"))
    return Decimal(f"{number.normalize():f}")


def to_kopecks(exact: Fraction) -> Decimal:
    """Round half up."""
    numerator, denominator = exact.as_integer_ratio()
    return Decimal((200 * numerator + denominator) // (2 * denominator)).scaleb(-2)
