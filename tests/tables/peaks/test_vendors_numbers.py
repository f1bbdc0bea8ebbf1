"""Real exports against the numbers that the vendors' software computed from the same areas."""

from xml.etree import ElementTree

import pytest
from python_calamine import CalamineWorkbook

from methodc.tables.peaks import read_export, read_peak_table
from tests.support import HEADER, measure_table, methodc, plan_of, result_table

AT = "at = 10 min ± 9 min"


@pytest.fixture
def tables(real_data):
    return real_data / "peak-tables"


def run(folder, method, *inputs):
    if isinstance(method, str):
        (folder / "m.meth").write_text(HEADER + method, encoding="utf-8")
        method = folder / "m.meth"
    finished = methodc("run", method, *inputs, "-o", folder / "out")
    assert finished.code in (0, 1), finished.err
    return result_table(folder / "out"), measure_table(folder / "out")


def test_the_seal_example(tmp_path, tables, examples):
    xml = tables / "targetlynx-seal-pcbs.xml"
    results, measures = run(tmp_path, examples / "seal_pcbs.meth", xml)
    amounts = {a: row["result"] for (s, a), row in results.items() if s == "LRA_160422_035"}
    assert float(amounts["pcb28"]) == pytest.approx(33185.94, abs=0.005)
    assert float(amounts["pcb153"]) == pytest.approx(1844223.86, abs=0.005)
    assert measures["LRA_160422_035", "l28", "recovery"] == pytest.approx(75.618, abs=0.0005)
    parts = (float(amounts[name]) for name in ("pcb28", "pcb66_70", "pcb153"))
    assert float(amounts["sum_pcb"]) == pytest.approx(sum(parts))


def targetlynx_method(root):
    references = {
        compound.get("id"): compound.find("RESPONSE").get("ref")
        for compound in root.find(".//CALIBRATIONDATA")
    }
    blocks, amounts = [], []
    for compound in root.findall(".//SAMPLE[@type='Standard']/COMPOUND"):
        id, amount = compound.get("id"), f"{float(compound.get('stdconc'))} pg"
        entries = [f"ions = {compound.find('METHOD').get('quantrace')}", AT]
        if references[id] != id:
            entries.append(f"against = c{references[id]}")
        is_labelled = "13" in compound.get("name").partition("PCB")[0]
        if is_labelled:
            entries.append(f"amount = {amount}")
        else:
            amounts.append(f"c{id} = {amount}")
        kind = "standard" if is_labelled else "analyte"
        blocks.append(f'{kind} c{id} "{compound.get("name")}" {{ {"; ".join(entries)} }}')
    level = f"level mix {{ {'; '.join(amounts)} }}"
    return "\n".join([*blocks, level, "calibration { model = average_rf }"])


def test_all_of_targetlynx_amounts_and_recoveries(tmp_path, tables):
    xml = tables / "targetlynx-seal-pcbs.xml"
    root = ElementTree.parse(xml).getroot()
    method = targetlynx_method(root)
    results, measures = run(tmp_path, method, xml)
    amounts, recoveries = [], []
    for sample in root.iter("SAMPLE"):
        for compound in sample.findall("COMPOUND"):
            id, peak = compound.get("id"), compound.find("PEAK")
            key = sample.get("name"), f"c{id}"
            if not peak.get("analconc"):
                assert (results[key]["status"], results[key]["area"]) == ("not_detected", "")
                continue
            amount = float(results[key]["concentration"])
            recovery = measures.get((*key, "recovery"))
            amounts.append((amount, float(peak.get("analconc"))))
            if theirs := float(peak.get("percrecovery") or 0):
                recoveries.append((recovery, theirs))
    assert (len(amounts), len(recoveries)) == (401, 218)
    for ours, theirs in amounts + recoveries:
        assert ours == pytest.approx(theirs, rel=1e-9)


CURVES = {
    "Data063021": [
        ("745", "MFBET", "quadratic", "forced"),
        ("959", "MFHET", "quadratic", "forced"),
        ("949", "MFOET", "linear", "forced"),
    ],
    "Data071421": [
        ("MFHET", "MFBET", "linear", "free"),
        ("949", "MFOET", "linear", "forced"),
        ("Ametryn", "4NT13C6", "linear", "forced"),
    ],
}


@pytest.mark.parametrize("sheet", CURVES)
def test_masshunter_curves(tmp_path, tables, sheet):
    path = tables / "masshunter-epa-curves.xlsx"
    upper, lower, *rows = CalamineWorkbook.from_path(path).get_sheet_by_name(sheet).to_python()
    stated = lower.index("Exp. Conc.")
    blocks = [f"level L{r[7]} {{ all = {r[stated]} nM }}" for r in rows if r[6] == "Cal"]
    for name, standard, model, origin in CURVES[sheet]:
        blocks += [
            f'standard s{name} "{standard}" {{ ions = 100; {AT}; amount = 1 nM }}',
            f'analyte a{name} "{name}" {{ ions = 200; {AT}; against = s{name}',
            f"calibration {{ model = {model}; origin = {origin} }} }}",
        ]
    results, _ = run(tmp_path, "\n".join(blocks), path, "--sheet", sheet)
    samples = list(dict.fromkeys(sample for sample, _ in results))
    for name, *_ in CURVES[sheet]:
        column = lower.index("Final Conc.", upper.index(f"{name} Results"))
        ours = [float(results[sample, f"a{name}"]["concentration"] or 0) for sample in samples]
        assert ours == pytest.approx([row[column] or 0 for row in rows], rel=1e-8)


# The file, its numbers of samples and compounds, and an area as it stands in the file.
FILES = [
    (
        "masshunter-compound-layout.csv",
        27,
        8,
        "008_LTR_LTR01",
        "S1P d16:1 [M>60]",
        "408.3 -> 60.1",
        11181,
        3.463,
    ),
    (
        "masshunter-german-locale.csv",
        10,
        292,
        "BLK",
        "Cer d18:0/8:0 (IS) [M-H2O]",
        "1 -> 1",
        392095,
        9.754,
    ),
    ("masshunter-qualifiers.csv", 25, 8, "UBLK", "Cortisol D4", "367.2 -> 77.1", 146719, 3.063),
    ("quanlynx-summary.txt", 4, 4, "070120_CQA_250µgmL", "CQA1", "1 -> 1", 54385.078, 3.39),
    (
        "shimadzu-gcmssolution.txt",
        16,
        11,
        "UNK-0002_opeA_18.01.2017_olefins-1-split-10_2",
        "C25aiai",
        "tic",
        293950,
        16.195,
    ),
    ("skyline-transitions.csv", 6, 6, "SBLK1", "Aldosterone", "361 -> 343", 121860, 2.49),
    ("targetlynx-seal-pcbs.xml", 11, 38, "LRA_160422_033", "PCB#28", "258", 187.362, 5.6333),
    (
        "targetlynx-summary.txt",
        38,
        117,
        "XS1_240322_01_NC_C_A1",
        "Sodium pyruvate m+0",
        "87",
        14.487,
        14.23,
    ),
]


@pytest.mark.parametrize("case", FILES, ids=lambda case: case[0])
def test_real_exports(tables, case):
    file, samples, compounds, sample, compound, ion, area, minutes = case
    export = read_export(tables / file)
    assert len({peak.compound for i in export.injections for peak in i.peaks}) == compounds
    mode = "mrm" if "->" in ion else "scan"
    plan = plan_of(
        f"acquisition {{ mode = {mode} }}", f'analyte a "{compound}" {{ ions = {ion}; {AT} }}'
    )
    table = read_peak_table(tables / file, plan.method)
    found = table.measurements[sample]["a"]
    assert len(table.samples) == samples
    assert (found.area, found.rt_s) == (area, pytest.approx(60 * minutes))
