"""Ids for links within the report. They are numbered, so a name never becomes part of one."""

from methodc.results.batch import BatchResult, RuleOutcome


class Anchors:
    def __init__(self, batch: BatchResult) -> None:
        self._samples = {sample.name: n for n, sample in enumerate(batch.samples)}
        targets = {name: n for n, name in enumerate(batch.plan.method.target)}
        self._unreadable = {sample.name for sample in batch.samples if sample.error}
        self._results = {
            (r.sample, r.analyte): f"result-{self._samples[r.sample]}-{targets[r.analyte]}"
            for r in batch.results
        }
        self._curves = {curve.key: n for n, curve in enumerate(batch.curves)}
        self._first_curves = {name: n for (name, _), n in reversed(self._curves.items())}
        self._rules = {rule.name: n for n, rule in enumerate(batch.plan.method.rules)}
        self._scopes = {rule.name: rule.each for rule in batch.plan.method.rules}
        self._replicates = {(r.name, r.analyte): n for n, r in enumerate(batch.replicates)}
        self._tuned = {sample.name for sample in batch.samples if sample.tunes}
        self._edits = {(e.edit.sample, e.edit.analyte): n for n, e in enumerate(batch.edits)}
        for member in batch.plan.method.members:  # it is edited if its group's peak is
            of_group = [(s, n) for (s, name), n in self._edits.items() if name == member.group]
            self._edits |= {(sample, member.name): n for sample, n in of_group}
        for total in batch.results:  # it is edited if one of its members is
            members = ((total.sample, term.analyte) for term in total.terms)
            if edited := [self._edits[member] for member in members if member in self._edits]:
                self._edits[total.sample, total.analyte] = edited[0]
        self._indices = {index.name: n for n, index in enumerate(batch.plan.method.indices)}
        self._saved = {curve.key for curve in batch.curves if curve.saved}

    def sample(self, name: str) -> str:
        return f"sample-{self._samples[name]}"

    def result(self, sample: str, analyte: str) -> str:
        """Gives a result's id. An unreadable run has no peaks, so its results point at the run."""
        if sample in self._unreadable or (sample, analyte) not in self._results:
            return self.sample(sample)
        return self._results[sample, analyte]

    def cell(self, sample: str, analyte: str) -> str:
        """Gives the id of a cell of the results table, from its sample's and target's numbers."""
        return self._results[sample, analyte]

    def curve(self, analyte: str, calibration_set: str = "") -> str | None:
        """Gives the id of that set's curve, or else of the target's first. None with no curve."""
        number = self._curves.get((analyte, calibration_set), self._first_curves.get(analyte))
        return None if number is None else f"curve-{number}"

    def place(self, sample: str, analyte: str) -> str | None:
        """Gives the id of a doubt's cause: a result, an injection or a curve."""
        if sample in self._samples:
            return self.result(sample, analyte)
        return (self.curve(analyte) or "results") if analyte else None

    def rule(self, name: str) -> str:
        return f"rule-{self._rules[name]}"

    def tune(self, sample: str) -> str:
        return f"tune-{self._samples[sample]}"

    def index(self, sample: str, index: str) -> str:
        return f"index-{self._indices[index]}-{self._samples[sample]}"

    def edit(self, sample: str, analyte: str) -> str | None:
        """Gives the id of the edit that touches this result. None if no edit does."""
        number = self._edits.get((sample, analyte))
        return None if number is None else f"edit-{number}"

    def evidence(self, finding: RuleOutcome) -> str:
        """Gives the id of the most specific thing that a rule's outcome is about."""
        scope, subject = self._scopes[finding.rule], (finding.sample, finding.analyte)
        if scope == "replicates" and subject in self._replicates:
            return f"replicates-{self._replicates[subject]}"
        if scope == "point" and (key := (finding.analyte, finding.calibration_set)) in self._saved:
            return f"curve-{self._curves[key]}"  # its run is not in this batch
        if scope == "tune" and finding.sample in self._tuned:
            return self.tune(finding.sample)
        if subject in self._results:
            return self.result(finding.sample, finding.analyte)
        if finding.sample in self._samples:
            return self.sample(finding.sample)
        return self.curve(finding.analyte, finding.calibration_set) or self.rule(finding.rule)
