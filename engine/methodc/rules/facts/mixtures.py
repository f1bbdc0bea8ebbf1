"""Facts of mixtures."""

from methodc.rules.facts.peak import PeakFacts


class MixtureFacts(PeakFacts):
    pass
