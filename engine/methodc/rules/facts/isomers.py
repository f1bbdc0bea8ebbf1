"""Facts of isomers."""

from methodc.rules.facts.peak import PeakFacts


class IsomerFacts(PeakFacts):
    pass
