"""Resolves a batch: each injection's role, preparation, spiked masses, calibration and QC."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from methodc.doubts.record import Doubt
from methodc.plan.method import Method
from methodc.resolve.governing import doubt_order, doubt_prep_batches, with_governing
from methodc.resolve.names import doubt_names
from methodc.resolve.neighbours import doubt_moistures, doubt_reporting_unit, with_neighbour_doubts
from methodc.resolve.preparation import with_preparation
from methodc.resolve.roles import with_roles
from methodc.results.measurement import Measurement
from methodc.results.samples import Sample


@dataclass(frozen=True)
class Resolved:
    samples: list[Sample]  # each with its own doubts
    doubts: list[Doubt]  # about several at once


def resolve(
    method: Method, samples: Sequence[Sample], measured: Mapping[str, Mapping[str, Measurement]]
) -> Resolved:
    """Completes each sample's role, preparation and governing QC, and doubts the sequence.

    The peaks serve only to tell a blank that was extracted from one that was not, and a clean blank
    from one with a number to spoil.
    """
    resolved = with_roles(method, samples, measured)
    resolved = with_preparation(method, resolved)
    resolved = with_neighbour_doubts(method, resolved, measured)
    resolved = with_governing(resolved)
    doubts = [
        *doubt_names(method, resolved),
        *doubt_reporting_unit(method, resolved),
        *doubt_moistures(resolved),
        *doubt_prep_batches(resolved),
        *doubt_order(method, resolved),
    ]
    return Resolved(resolved, doubts)
