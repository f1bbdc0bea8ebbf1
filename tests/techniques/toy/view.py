from methodc.report.hooks import ReportHooks


class SliceReport(ReportHooks):
    section = ("slices", "Slices")

    def view(self, anchors):
        return [result for result in self.batch.results if result.kind == "slice"]

    def area_words(self, target, result):
        return "above its lowest scan" if target.kind == "slice" else ""
