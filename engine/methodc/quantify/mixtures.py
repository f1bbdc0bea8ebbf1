"""A mixture's content by both areas, and its recovery over clean-up steps."""

from methodc.results.batch import BatchResult


def add_mixture_figures(batch: BatchResult) -> None:
    """After quantitation, and before totals and rules."""
