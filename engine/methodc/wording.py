"""Small pieces of the sentences that messages are made of."""

from collections.abc import Iterable
from difflib import get_close_matches


def closest(word: str, known: Iterable[str], cutoff: float = 0.66) -> str | None:
    by_lower = {name.lower(): name for name in known}
    matches = get_close_matches(word.lower()[:80], by_lower, n=1, cutoff=cutoff)
    return by_lower[matches[0]] if matches else None


def listing(words: Iterable[str], joiner: str = "and", most: int = 12) -> str:
    items = list(words)
    if len(items) > most:
        items = [*items[: most - 1], f"{len(items) - most + 1} more"]
    return f"{', '.join(items[:-1])} {joiner} {items[-1]}" if len(items) > 1 else "".join(items)


def suggest(word: str, known: Iterable[str], none_known: str = "") -> str:
    """Words a hint for an unknown word: the nearest known one as a question, or the choices."""
    names = list(known)
    if match := closest(word, names):
        return f"did you mean `{match}`?"
    if not names:
        return none_known
    return "use " + listing((f"`{name}`" for name in names), "or", most=16)


def counted(number: int, noun: str, plural: str = "") -> str:
    return f"{number} {noun if number == 1 else plural or noun + 's'}"
