"""Dates and times as labs and instruments write them."""

import re
from collections.abc import Sequence
from contextlib import suppress
from datetime import datetime, timedelta
from unicodedata import normalize

# How each month begins in English, German, French, Spanish, Italian, Portuguese, Dutch and the
# Scandinavian languages, without accents.
_MONTHS = (
    *("jan|ene|gen", "feb|fev", "mar|mrz|maer|maa|mrt", "apr|avr|abr", "may|mai|mag|mei|maj"),
    *("jun|juin|giu", "jul|juil|lug", "aug|aou|ago", "sep|set", "oct|okt|ott|out", "nov"),
    "dec|dez|dic|des",
)
_LONGEST = 80
_CLOCK = re.compile(
    r"[T\s,]*(\d{1,2})[:h](\d{2})(?::(\d{2})(?:[.,]\d+)?)?\s*([ap]\.? ?m\b\.?)?"
    r"\s*(?:Z|UTC|[+-]\d\d:?\d\d)?",
    re.IGNORECASE,
)


class DateError(ValueError):
    def __init__(self, index: int, cause: str) -> None:
        super().__init__(cause)
        self.index = index


def read_dates(texts: Sequence[str]) -> list[datetime | None]:
    """Reads a column's dates. A day above 12 in any of them settles the order of day and month."""
    readings = [_readings(text) if text else {} for text in texts]
    for index, (text, found) in enumerate(zip(texts, readings, strict=True)):
        if text and not found:
            # Midnight in its place would pass or fail rules on the hours between injections.
            is_day = _readings(f"{text} 00:00") or re.fullmatch(r"[2-6]\d{4}", text)
            cause = "has no time of day" if is_day else "is not a date and time"
            raise DateError(index, f"`{text}` {cause}; write 2025-04-03 14:05")
    orders = {"day", "month"}.intersection(*(found for found in readings if found))
    dates: list[datetime | None] = []
    for index, found in enumerate(readings):
        possible = sorted({found[order] for order in orders or found if found})
        if len(possible) > 1:
            one, other = (f"{moment:%Y-%m-%d}" for moment in possible)
            raise DateError(index, f"`{texts[index]}` could be {one} or {other}; write it that way")
        dates.append(possible[0] if possible else None)
    return dates


def _spelt_out(compact: re.Match[str]) -> str:
    return "{}-{}-{} {}:{}:{}".format(*compact.groups("00"))


def _named_months(date: str) -> list[int]:
    letters = re.sub("[\u0300-\u036f]", "", normalize("NFKD", date.lower()))
    months = [
        number
        for word in re.findall("[a-z]+", letters)
        for number, start in enumerate(_MONTHS, 1)
        if re.match(start, word) and not re.match("mardi|marte|maan", word)  # days of the week
    ]
    return months[1:] if months[1:] and months[0] == 3 else months  # `mar.` is Tuesday too


def _readings(text: str) -> dict[str, datetime]:
    """Reads a date and time both ways: with the day first, and with the month first."""
    if len(text) > _LONGEST:
        return {}
    text = re.sub(r"^(\d{4})(\d\d)(\d\d)[T _](\d\d):?(\d\d):?(\d\d)?", _spelt_out, text)
    if re.fullmatch(r"[2-6]\d{4}[.,]\d+", text):  # Excel's count of days, left unformatted
        seconds = round(float(text.replace(",", ".")) * 86400)
        return dict.fromkeys(("day", "month"), datetime(1899, 12, 30) + timedelta(seconds=seconds))
    clock = _CLOCK.search(text)
    if clock is None:
        return {}
    hour, minute, second = (int(part or 0) for part in clock.groups()[:3])
    if clock[4]:
        hour = hour % 12 + 12 * clock[4].lower().startswith("p")
    date = text[: clock.start()] + " " + text[clock.end() :]
    numbers = re.findall(r"\d+", date)
    named = _named_months(date)
    if named[1:] or len(numbers) != (2 if named else 3) or max(map(len, numbers)) > 4:
        return {}
    year_first = len(numbers[0]) == 4
    year = int(numbers.pop(0 if year_first else -1))
    a, b = (int(numbers[0]), named[0]) if named else map(int, numbers)
    day_first, month_first = (b, a), (a, b)
    if year_first and not named:
        day_first = month_first
    elif named or re.search(r"\d\.\s?\d+\.", date):  # with points, the day always comes first
        month_first = day_first
    readings = {}
    for order, (month, day) in (("day", day_first), ("month", month_first)):
        with suppress(ValueError):
            century = 0 if year > 99 else 2000 if year < 70 else 1900
            readings[order] = datetime(year + century, month, day, hour, minute, second)
    return readings
