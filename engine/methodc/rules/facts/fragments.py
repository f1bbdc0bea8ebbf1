"""Facts of fragments."""

from methodc.rules.facts.peak import PeakFacts


class FragmentFacts(PeakFacts):
    pass
