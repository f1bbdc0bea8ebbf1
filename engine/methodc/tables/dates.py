"""Dates and times as labs and instruments write them."""

import re
from collections.abc import Sequence
from contextlib import suppress
from datetime import datetime, timedelta

_MONTHS = ["jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec"]
_CLOCK = re.compile(
    r"[T\s,]*(\d{1,2}):(\d{2})(?::(\d{2})(?:[.,]\d+)?)?\s*([ap]\.?m\.?)?\s*(?:Z|UTC|[+-]\d\d:?\d\d)?",
    re.IGNORECASE,
)


class DateError(ValueError):
    def __init__(self, index: int, cause: str) -> None:
        super().__init__(cause)
        self.index = index


def read_dates(texts: Sequence[str]) -> list[datetime | None]:
    """One column's dates. A day above 12 in any of them settles the order of day and month."""
    readings = [_readings(text) if text else {} for text in texts]
    for index, (text, found) in enumerate(zip(texts, readings, strict=True)):
        if text and not found:
            raise DateError(index, f"`{text}` is not a date and time; write 2025-04-03 14:05")
    orders = {"day", "month"}.intersection(*(found for found in readings if found))
    dates: list[datetime | None] = []
    for index, found in enumerate(readings):
        possible = sorted({found[order] for order in orders or found if found})
        if len(possible) > 1:
            one, other = (f"{moment:%Y-%m-%d}" for moment in possible)
            raise DateError(index, f"`{texts[index]}` could be {one} or {other}; write it that way")
        dates.append(possible[0] if possible else None)
    return dates


def _readings(text: str) -> dict[str, datetime]:
    """Its meaning if the day comes first, and if the month does."""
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
    named = [
        i + 1 for i, name in enumerate(_MONTHS) if re.search(rf"(?<![a-z]){name}", date.lower())
    ]
    if len(numbers) != (2 if named else 3) or max(map(len, numbers)) > 4:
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
