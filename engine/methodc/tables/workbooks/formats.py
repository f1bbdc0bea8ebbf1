"""What Excel's number formats make of a number."""

import re
from dataclasses import dataclass
from datetime import datetime, timedelta

from methodc import units
from methodc.tables.rows import Cell, Formatted, Moment

# The formats that ECMA-376 gives by number alone, as far as they change a number's meaning.
BUILT_IN = {
    **dict.fromkeys((9, 10), "0%"),
    **dict.fromkeys((*range(14, 18), 22, *range(27, 37), *range(50, 59)), "ymd"),
    **dict.fromkeys((*range(18, 22), 45, 46, 47), "h:mm"),
}
_LITERAL = re.compile(r'"([^"]*)"|\\(.)|[_*].|\[(?![hms]+\])[^\[\]]*\]', re.IGNORECASE)


@dataclass(frozen=True)
class NumberFormat:
    is_moment: bool = False
    scale: int = 1
    unit: str = ""
    digits: int = 0

    @classmethod
    def of(cls, code: str) -> "NumberFormat":
        code = code[:255].partition(";")[0]
        bare = _LITERAL.sub("", code).strip()
        if "%" in bare:
            return cls(scale=100, unit="%")
        if re.search("[ymdhs]", bare, re.IGNORECASE) and not re.search(r"#|^0", bare):
            return cls(is_moment=True)
        literal = "".join(quoted + escaped for quoted, escaped in _LITERAL.findall(code)).strip()
        digits = len(bare) if re.fullmatch("00+", bare) else 0
        return cls(unit=literal if units.find_unit(literal) else "", digits=digits)

    def cell(self, value: float, epoch: datetime) -> Cell:
        if self.is_moment:
            return _moment(value, epoch)
        if not self.unit and not self.digits:
            return value
        cell = Formatted(value if self.scale == 1 else units.tidy(value * self.scale))
        cell.unit, cell.digits = self.unit, self.digits
        return cell


def _moment(days: float, epoch: datetime) -> Moment:
    if not 0 <= days < 2_900_000:  # Excel shows these so, too
        return Moment("########")
    moment = epoch + timedelta(seconds=round(days * 86400))
    if days < 1:
        return Moment(moment.time().isoformat())
    return Moment((moment.date() if days.is_integer() else moment).isoformat())
