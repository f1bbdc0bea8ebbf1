"""The bundled method against Robbat and Wilton (2014). Expected values are the paper's."""

from functools import cache

import pytest

from methodc.batch.methods import load_method
from tests.support import plan_of

VARIANTS = ("pah_literature", "pah_lab_a", "pah_lab_b")


@cache
def method(name="pah_mfpph"):
    return load_method(name).plan_or_raise().method


def homologs(name="pah_mfpph"):
    return {target.name: target for target in method(name).targets if target.kind == "homolog"}


@pytest.mark.parametrize(
    ("index", "minutes"),
    [
        *((262.7, 16.6), (295.8, 20.5), (339.6, 25.0), (356.4, 26.7), (390.1, 30.1)),
        (436.8, 34.3),
    ],
)
def test_the_anchors_give_the_segment_boundaries_of_table_3(index, minutes):
    lee = method().index["lee"]
    assert lee.time_at(index, lee.declared_times) / 60 == pytest.approx(minutes, abs=0.05)
    assert minutes in [round(part.start_s / 60, 6) for part in method().acquisition.segments]


def test_the_peaks_of_figure_2_are_in_the_window_of_the_c1_phenanthrenes():
    at = homologs()["c1_phenanthrenes"].at
    assert at.start_s / 60 < 23.193 < 23.319 < at.end_s / 60


def test_it_has_each_legible_pattern():
    letters = {name[:-1]: "".join(sorted(h.patterns)) for name, h in homologs().items()}
    expected = {
        "naphthalene": ["A", "ABDE", "ABCDEFGHIJK", "ABCDEFGHIJK"],
        "fluorene": ["ABC", "ABCDEF", "ABC"],
        "phenanthrene": ["AB", "ABEF", "ABCDEF", "ABC"],
        "pyrene": ["AB", "ABC", "AB"],
        "chrysene": ["ABCD", "AB", "A", "A"],
    }
    assert letters == {
        f"c{carbons}_{parent}": patterns
        for parent, series in expected.items()
        for carbons, patterns in enumerate(series, 1)
    }


@pytest.mark.parametrize(
    ("name", "letter", "printed"),
    [
        ("c2_naphthalenes", "A", "156(100), 141(182), 155(33), 115(22)"),
        ("c3_naphthalenes", "I", "170(100), 155(58), 169(17), 171(14), 153(11)"),
        ("c4_naphthalenes", "J", "184(100), 169(333), 141(153), 129(153), 128(57)"),
        ("c2_fluorenes", "D", "194(100), 165(400), 166(140), 180(10)"),
        ("c1_phenanthrenes", "A", "192(100), 191(55), 189(30), 193(17), 190(15)"),
        ("c4_phenanthrenes", "C", "234(100), 191(243), 192(129), 189(63), 165(54)"),
        ("c1_pyrenes", "B", "216(100), 215(37), 217(18), 108(13), 213(12)"),
        ("c4_chrysenes", "A", "284(100), 269(128), 270(64)"),
    ],
)
def test_patterns_are_those_of_table_3(name, letter, printed):
    ions = homologs()[name].patterns[letter]
    assert ", ".join(f"{ion}({ion.abundance:g})" for ion in ions) == printed


@pytest.mark.parametrize(
    ("name", "printed"),
    [
        ("c1_naphthalenes", "218.8-224.7 218.0-225.1 220.3-224.7 220.3-224.7"),
        ("c3_fluorenes", "323.9-334.0 317.9-338.1 293.7-357.1 323.9-343.2"),
        ("c4_phenanthrenes", "375.3-380.8 372.8-383.7 388.9-405.5 364.7-388.9"),
        ("c4_chrysenes", "442.7-486.9 420.5-508.9 479.7-501.7 439.7-486.9"),
        ("fluorene", "266.9-272.6 266.9-272.6 266.9-272.6 266.9-272.6"),
    ],
)
def test_windows_are_those_of_table_4(name, printed):
    windows = (method(column).target[name].at.index for column in ("pah_mfpph", *VARIANTS))
    assert " ".join(f"{window.start:.1f}-{window.end:.1f}" for window in windows) == printed


def test_a_homolog_has_its_parents_response_and_mass_plus_its_ch2_groups():
    for name, homolog in homologs().items():
        parent = method().target[name[3:-1]]
        assert (homolog.response, homolog.standards) == (parent.name, parent.standards)
        assert homolog.ions[0].mz.value == parent.ions[0].mz.value + 14 * int(name[1])
    for name in ("benzo_e_pyrene", "perylene"):
        assert method().target[name].response == "benzo_a_pyrene"


def test_toxic_units_are_over_18_parents_and_16_homologs():
    kinds = [method().target[name].kind for name in method().target["toxic_units"].over]
    assert (kinds.count("analyte"), kinds.count("homolog")) == (18, 16)


@pytest.mark.parametrize("name", ["pah_mfpph", *VARIANTS])
def test_every_ion_is_acquired_over_its_window_and_10_s_beyond(name):
    segments = sorted(method(name).acquisition.segments, key=lambda part: part.start_s)
    assert [part.end_s for part in segments[:-1]] == [part.start_s for part in segments[1:]]
    for target in method(name).targets:
        start, end = target.at.start_s - 10, target.at.end_s + 10
        assert segments[0].start_s < start < end < segments[-1].end_s
        for part in (part for part in segments if part.start_s < end and start < part.end_s):
            missing = {ion.mz for ion in target.extracted_ions} - {ion.mz for ion in part.ions}
            assert not missing, (target.name, part.name)


def without_homolog_windows(name):
    """Sorted, since a plan lists targets in order of elution."""
    plan = method(name).model_dump(exclude={"name", "label", "description"})
    plan["targets"] = {
        target["name"]: target | {"at": None} if target["kind"] == "homolog" else target
        for target in plan["targets"]
    }
    for part, key in (("groups", "members"), ("totals", "over"), ("rules", "over")):
        plan[part] = [item | {key: sorted(item[key] or ())} for item in plan[part]]
    return plan


@pytest.mark.parametrize("name", VARIANTS)
def test_a_variant_differs_only_in_its_homologs_windows(name):
    assert without_homolog_windows(name) == without_homolog_windows("pah_mfpph")
    kept = {key for key, homolog in homologs(name).items() if homolog.at == homologs()[key].at}
    assert kept == ({"c2_pyrenes", "c3_pyrenes", "c1_chrysenes"} if name == "pah_lab_b" else set())


def test_a_lab_can_declare_the_uncertainty_of_the_borrowed_response():
    amendment = "amend group homologs { uncertainty { borrowed_response = 7 % } }"
    targets = plan_of("use methods.pah_mfpph", amendment).method.targets
    declared = {each.name for each in targets if "borrowed_response" in each.model_dump_json()}
    assert declared == set(homologs())
