"""Every scope, with the facts that techniques add to it.

The compiler reads the types here, and the engine the values.
"""

from methodc import registry
from methodc.rules.facts.analyte import AnalyteFacts
from methodc.rules.facts.base import Scope, facts_among
from methodc.rules.facts.calibration import CalibrationFacts, PointFacts
from methodc.rules.facts.doubts import DoubtFacts
from methodc.rules.facts.ion import IonFacts
from methodc.rules.facts.result import ResultFacts, StandardFacts, TotalFacts
from methodc.rules.facts.sample import BatchFacts, SampleFacts
from methodc.rules.facts.studies import ReplicateFacts, TuneFacts

SCOPES: dict[str, type[Scope]] = {
    "calibration": CalibrationFacts,
    "point": PointFacts,
    "result": ResultFacts,
    "standard": StandardFacts,
    "ion": IonFacts,
    "total": TotalFacts,
    "replicates": ReplicateFacts,
    "tune": TuneFacts,
    "sample": SampleFacts,
    "batch": BatchFacts,
    "analyte": AnalyteFacts,
    "doubt": DoubtFacts,
}
RULE_SCOPES = tuple(scope for scope in SCOPES if scope not in ("analyte", "doubt"))
EVERY_SCOPE = dict(SCOPES)  # with those that only a technique's own expressions read

for _module in registry.modules("facts"):
    EVERY_SCOPE |= getattr(_module, "SCOPES", {})
    for _added in facts_among(vars(_module).values()):
        SCOPES[_added.scope].catalogue[_added.name] = _added
