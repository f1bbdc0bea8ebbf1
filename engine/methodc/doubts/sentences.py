"""Fills a doubt's numbers into its sentence.

| In the sentence | Shows |
|---|---|
| `{area}` | A number to four digits, a text as it is, or a list as "a, b and c" |
| `{rt_s:min}` | Seconds, or a list of them, as "12.30 min" |
| `{share:%}`, `{share:.0f%}` | A fraction as "26.7 %" or "27 %" |
| `{count:#peak}` | "1 peak" or "3 peaks" |
| `{names:or}`, `{names:all}` | A list joined by "or"; a list that is never cut short |
"""

from collections.abc import Mapping
from functools import cache
from string import Formatter
from typing import Any

from methodc.wording import counted, listing


class _Sentences(Formatter):
    def format_field(self, value: Any, format_spec: str) -> str:
        if isinstance(value, list):
            if format_spec in ("or", "all"):
                most = len(value) if format_spec == "all" else 12
                return listing(map(str, value), "or" if format_spec == "or" else "and", most)
            return listing(self.format_field(item, format_spec) for item in value)
        if format_spec == "min":
            return f"{value / 60:.2f} min"
        if format_spec == "%":
            return f"{100 * value:.0f} %" if abs(value) >= 1 else f"{100 * value:.3g} %"
        if format_spec.endswith("%"):
            return f"{100 * value:{format_spec[:-1]}} %"
        if format_spec.startswith("#"):
            return counted(value, format_spec[1:])
        if isinstance(value, float) and not format_spec:
            return f"{float(f'{value:.4g}'):.12g}"
        return format(value, format_spec)


def fill(sentence: str, facts: Mapping[str, object]) -> str:
    return _Sentences().vformat(sentence, (), facts)


@cache
def fields_of(sentence: str) -> frozenset[str]:
    return frozenset(name for _, name, _, _ in Formatter().parse(sentence) if name)
