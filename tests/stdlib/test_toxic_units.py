"""Table 8 of Robbat and Wilton (Talanta, 2014), through `methodc run`.

The paper prints no areas, so they are made from its concentrations. It prints no organic carbon
either: 4.14 % is inferred from the table.
"""

import json

import pytest

from tests.support import methodc, result_table

# mg/kg and toxic units. The text of the table has these numbers one row below their names.
PARENTS = {
    "naphthalene": (0.512, 0.0321),
    "acenaphthylene": (0.536, 0.0287),
    "acenaphthene": (1.060, 0.0522),
    "fluorene": (0.655, 0.0294),
    "phenanthrene": (2.760, 0.1120),
    "anthracene": (1.290, 0.0523),
    "fluoranthene": (1.380, 0.0472),
    "pyrene": (2.700, 0.0936),
    "benz_a_anthracene": (0.927, 0.0266),
    "chrysene": (0.768, 0.0220),
    "benzo_b_fluoranthene": (0.288, 0.0071),
    "benzo_k_fluoranthene": (0.386, 0.0095),
    "benzo_a_pyrene": (0.788, 0.0197),
    "benzo_e_pyrene": (0.421, 0.0105),
    "perylene": (0.120, 0.0023),
    "indeno_123cd_pyrene": (0.366, 0.0079),
    "dibenz_ah_anthracene": (0.119, 0.0026),
    "benzo_ghi_perylene": (0.338, 0.0075),
}
# The same, by SIM/MFPPH, Lab A and Lab B. None is a non-detect.
HOMOLOGS = {
    "c1_naphthalenes": ((0.944, 0.920, 0.920), (0.0513, 0.0500, 0.0500)),
    "c2_naphthalenes": ((1.360, 1.410, 1.420), (0.0643, 0.0667, 0.0673)),
    "c3_naphthalenes": ((0.696, 0.782, 0.762), (0.0289, 0.0325, 0.0317)),
    "c4_naphthalenes": ((0.110, 0.200, 0.200), (0.0040, 0.0074, 0.0736)),
    "c1_fluorenes": ((1.000, 1.490, 0.701), (0.0397, 0.0588, 0.0277)),
    "c2_fluorenes": ((0.407, 0.762, 0.470), (0.0143, 0.0268, 0.0164)),
    "c3_fluorenes": ((0.197, 0.748, 0.294), (0.0062, 0.0235, 0.0092)),
    "c1_phenanthrenes": ((2.200, 2.740, 2.290), (0.0794, 0.9880, 0.0826)),
    "c2_phenanthrenes": ((0.896, 0.948, 0.965), (0.0290, 0.0307, 0.0312)),
    "c3_phenanthrenes": ((0.244, 0.439, 0.428), (0.0071, 0.0128, 0.0125)),
    "c4_phenanthrenes": ((None, 0.380, None), (None, 0.0100, None)),
    "c1_pyrenes": ((2.250, 2.470, 2.360), (0.0706, 0.0774, 0.0741)),
    "c1_chrysenes": ((0.693, 1.050, 0.857), (0.0180, 0.0273, 0.0223)),
    "c2_chrysenes": ((0.193, 0.395, 0.358), (0.0046, 0.0095, 0.0086)),
    "c3_chrysenes": ((None, None, None), (None, None, None)),
    "c4_chrysenes": ((None, None, None), (None, None, None)),
}
TOTALS = {"mfpph": 0.981, "lab_a": 1.09, "lab_b": 1.00}
# What the printed concentrations give, where the printed toxic units do not follow from them.
MISPRINTS = {(sample, "perylene"): 0.0030 for sample in TOTALS}
MISPRINTS |= {("lab_a", "c1_phenanthrenes"): 0.0987, ("lab_b", "c4_naphthalenes"): 0.0074}
TABLE = {(sample, name): pair for sample in TOTALS for name, pair in PARENTS.items()} | {
    (sample, name): (found[i], toxic[i])
    for i, sample in enumerate(TOTALS)
    for name, (found, toxic) in HOMOLOGS.items()
}
NAMES = [*PARENTS, *HOMOLOGS]
ANALYTES = "\n".join(
    f"analyte {name} {{ ions = {100 + i}; at = {5 + i} min ± 6 s }}" for i, name in enumerate(NAMES)
)
METHOD = f"""
method sediment {{ version = "1" }}
use std.pah
group pah34 {{
{ANALYTES}
}}
level mix {{ all = 10 ug/mL }}
input toc {{ unit = % }}
total toxic_units {{
  over        = pah34
  value       = result / sample.toc / analyte.benchmark
  non_detects = zero
}}
"""


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("table8")
    # 20 g at 25 % moisture in 2 mL: 1 mg/kg dry is 7.5 ug/mL, or 7500 counts.
    peaks = ["sample,analyte,area", *(f"cal,{name},10000" for name in NAMES)]
    for (sample, name), (found, _) in TABLE.items():
        peaks.append(f"{sample},{name},{7500 * found if found else 'ND'}")
    sequence = [
        "sample,type,level,extract_volume (mL),sample_amount (g),moisture (%),toc",
        "cal,calibration,mix,,,,",
        *(f"{sample},sample,,2,20,25,4.14" for sample in TOTALS),
    ]
    files = {"sediment.meth": [METHOD], "peaks.csv": peaks, "sequence.csv": sequence}
    for name, lines in files.items():
        (folder / name).write_text("\n".join(lines), encoding="utf-8")
    finished = methodc("run", *(folder / name for name in files), "-o", folder / "out")
    assert finished.code == 0, finished.err
    return folder


@pytest.mark.parametrize(("sample", "printed"), TOTALS.items())
def test_the_totals_are_the_printed_ones(folder, sample, printed):
    row = result_table(folder / "out")[sample, "toxic_units"]
    print(sample, row["result"])
    assert float(row["result"]) == pytest.approx(printed, rel=0.01)
    assert row["result_unit"] == ""
    assert "unverified value for c1_fluorenes, c2_fluorenes and c3_fluorenes" in row["note"]


def test_each_term_is_the_printed_one(folder):
    results = json.loads((folder / "out" / "results.json").read_text(encoding="utf-8"))["results"]
    terms = {(r["sample"], t["analyte"]): t["value"] for r in results for t in r.get("terms", [])}
    for key, (_, printed) in TABLE.items():
        # Three figures in the concentration, the carbon and the result, or the last printed place.
        expected = pytest.approx(MISPRINTS.get(key, printed or 0), rel=0.01, abs=1e-4)
        assert terms[key] == expected, key


def test_check_reports_the_unverified_benchmarks(folder):
    finished = methodc("check", folder / "sediment.meth", "--strict")
    assert finished.code == 1
    assert "unverified-value" in finished.out + finished.err
