from methodc.results.batch import BatchResult


def render_report(batch: BatchResult) -> str:
    return ""
