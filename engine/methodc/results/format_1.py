"""Opens results of format 1, whose notes were sentences, with the same notes and verdict."""

from dataclasses import replace
from typing import Any

from methodc.doubts.catalogue.stored import NOTE
from methodc.doubts.record import Doubt, DoubtLevel
from methodc.results.batch import UNCORRECTED, BatchResult
from methodc.results.doubts import ListedDoubt

JsonObject = dict[str, Any]


def _note(text: str, level: DoubtLevel = "info", sample: str = "", analyte: str = "") -> JsonObject:
    place = {"sample": sample, "analyte": analyte}
    return {"code": NOTE.code, "level": level, "facts": {"text": text}, **place}


def _one(
    record: JsonObject, old: str, new: str, level: DoubtLevel = "info", analyte: str = ""
) -> None:
    text = record.pop(old, "")
    record[new] = _note(text, level, analyte=analyte) if text else None


def _several(record: JsonObject, old: str, level: DoubtLevel = "info", **place: str) -> None:
    texts = record.pop(old, [])
    texts = [texts] * bool(texts) if isinstance(texts, str) else texts
    record["doubts"] = [_note(text, level, **place) for text in texts]


def _estimate(estimate: JsonObject) -> None:
    _one(estimate, "problem", "refusal")
    _several(estimate, "cautions")


def migrate(document: JsonObject) -> None:
    """Turns each sentence into a doubt, in place. A damaged document may raise any lookup error."""
    general = [_note(text, "review") for text in document.pop("notes", [])]
    general += [_note(text) for text in document.pop("remarks", [])]
    is_raw = {sample["name"]: bool(sample.get("sha256")) for sample in document["samples"]}
    for sample in document["samples"]:
        _several(sample, "notes", sample=sample["name"])
        for each in (*sample.get("indices", ()), *sample.get("tunes", ())):
            _one(each, "problem", "refusal")
    for curve in document["curves"]:
        _one(curve, "problem", "refusal", "withheld", curve["analyte"])
        _several(curve, "notes", "review", analyte=curve["analyte"])
        general += filter(None, (curve["refusal"], *curve["doubts"]))
        for point in curve["points"]:
            _one(point, "note", "doubt")
        saved = curve.get("saved")
        raws = [bool(saved["runs"])] if saved else [is_raw[p["sample"]] for p in curve["points"]]
        curve["area_sources"] = [{"kind": "run" if raw else "table"} for raw in sorted(set(raws))]
    for matrix in document.get("matrices", ()):
        _one(matrix, "problem", "refusal")
    for group in document.get("replicates", ()):
        _one(group, "note", "doubt")
    for estimate in document.get("estimates", ()):
        _estimate(estimate)
    for result in document["results"]:
        _several(result, "notes", sample=result["sample"], analyte=result["analyte"])
        if result.get("measurement"):
            _several(result["measurement"], "note")
        if result.get("estimate"):
            _estimate(result["estimate"])
    document["doubts"] = [{"doubt": doubt} for doubt in general]
    document["format_version"] = 2


def list_losses(batch: BatchResult) -> None:
    """Lists a doubt for each result that was lost or not corrected.

    Format 1 asked for a review of those.
    """
    lost = {id(result) for result in batch.lost_results}
    for result in batch.results:
        if id(result) in lost or UNCORRECTED in result.qualifiers:
            level: DoubtLevel = "withheld" if id(result) in lost else "review"
            doubt = Doubt(NOTE.code, level, {"text": result.note}, result.sample, result.analyte)
            result.doubts = [replace(each, level=level) for each in result.doubts] or [doubt]
            batch.doubts.append(ListedDoubt(doubt, results=1))
