"""`interference`."""

from collections.abc import Sequence

from methodc.language.context import Context
from methodc.language.schema import Kind
from methodc.plan.acquisition import Acquisition
from methodc.plan.interferences import Interference
from methodc.plan.method import AnyTarget

INTERFERENCE = Kind("interference", "A fragment that lands on its targets' ions.")


def build_all(
    context: Context, targets: Sequence[AnyTarget], acquisition: Acquisition
) -> list[Interference]:
    return []
