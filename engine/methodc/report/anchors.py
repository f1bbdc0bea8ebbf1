"""Ids for links within the report. They are numbered, so a name never becomes part of one."""

from methodc.results.batch import BatchResult, Finding


class Anchors:
    def __init__(self, batch: BatchResult) -> None:
        self._samples = {sample.name: n for n, sample in enumerate(batch.samples)}
        self._unreadable = {sample.name for sample in batch.samples if sample.error}
        self._results = {(r.sample, r.analyte): n for n, r in enumerate(batch.results)}
        self._curves = {curve.analyte: n for n, curve in enumerate(batch.curves)}
        self._rules = {rule.name: n for n, rule in enumerate(batch.plan.method.rules)}

    def sample(self, name: str) -> str:
        return f"sample-{self._samples[name]}"

    def result(self, sample: str, analyte: str) -> str:
        """An unreadable run has no peaks, so its results point at the run."""
        if sample in self._unreadable:
            return self.sample(sample)
        return f"result-{self._results[sample, analyte]}"

    def curve(self, analyte: str) -> str | None:
        return f"curve-{self._curves[analyte]}" if analyte in self._curves else None

    def rule(self, name: str) -> str:
        return f"rule-{self._rules[name]}"

    def evidence(self, finding: Finding) -> str:
        """The most specific thing that a finding is about."""
        if (finding.sample, finding.analyte) in self._results:
            return self.result(finding.sample, finding.analyte)
        if finding.sample in self._samples:
            return self.sample(finding.sample)
        return self.curve(finding.analyte) or self.rule(finding.rule)
