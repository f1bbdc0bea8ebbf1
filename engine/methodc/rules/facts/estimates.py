"""Facts of estimates."""

from methodc.rules.facts.peak import PeakFacts


class EstimateFacts(PeakFacts):
    pass
