"""Sums of money in Russian words."""

from decimal import Decimal

from pytils import numeral

from claimclock.basics.text import Text, counted, roubles

_TRILLION = 10**12
_ROUBLES = ("рубль", "рубля", "рублей")


def in_words(amount: Decimal) -> str:
    """Roubles in words and kopecks in two digits, as payment documents have them."""
    whole, kopecks = divmod(int(amount * 100), 100)
    # pytils stops at billions.
    trillions, rest = divmod(whole, _TRILLION)
    parts = [numeral.sum_string(trillions, numeral.MALE, ("триллион", "триллиона", "триллионов"))] if trillions else []
    parts.append(_ROUBLES[2] if trillions and not rest else numeral.sum_string(rest, numeral.MALE, _ROUBLES))
    parts.append("0" * (kopecks < 10) + counted(kopecks, ("копейка", "копейки", "копеек"), ("", "")).ru)
    return " ".join(parts)


def spelled(amount: Decimal) -> Text:
    """In figures, and in Russian also in words."""
    return Text("{sum} ({words})", "{sum}", sum=roubles(amount), words=in_words(amount))
