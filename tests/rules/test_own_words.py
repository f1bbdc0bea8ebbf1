"""A rule's own words name the items at fault, and say plainly what is missing."""

import pytest

from methodc.rules.facts.scopes import SCOPES
from tests.stdlib.clean_batch import Batch, plan_with


def said(rule, sample="x1"):
    text = f'rule mine {{ {rule}; otherwise = warn; problem = "Wrong" }}'
    return next(f.message for f in Batch().write(text).run().qc if f.sample == sample)


def test_any_names_the_items_that_meet_it():
    rule = 'each = sample; require = dilution > 1; shows = "Found:", any(results, {})'
    assert said(rule.format("analyte.is_native")) == "Wrong. Found: a and b."
    assert said(rule.format("not detected")) == "Wrong. Found: none."


@pytest.mark.parametrize(
    ("rule", "sample", "why"),
    [
        (
            "each = sample; require = all(level_results, detected)",
            "x1",
            "there are no level results",
        ),
        ("each = tune; require = mz(600) > 1 %", "tune", "m/z 600 is outside the scanned range"),
    ],
)
def test_what_is_missing_is_said_in_words(rule, sample, why):
    assert said(rule, sample).endswith(f"Not judged: {why}.")


def test_each_fact_that_a_bundled_set_can_lack_says_why():
    method = plan_with(Batch("epa8270e", "epa1668c", "robbat").text).method
    read = {n.name for rule in method.rules for n in rule.nodes() if n.op == "fact"}
    facts = (fact for scope in SCOPES.values() for fact in scope.catalogue.values())
    may_lack = (fact for fact in facts if "None" in str(fact.get.__annotations__["return"]))
    assert {fact.name for fact in may_lack if fact.name in read and not fact.missing} == set()
