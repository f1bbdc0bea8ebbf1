"""What the tests of the Agilent and Waters readers share."""

import random

import numpy as np

from methodc.errors import InputError


def points(stream, scan):
    part = slice(stream.offsets[scan], stream.offsets[scan + 1])
    return dict(zip(stream.mz[part].tolist(), stream.intensity[part].tolist(), strict=True))


def totals(stream):
    return np.diff(np.append(0, np.cumsum(stream.intensity))[stream.offsets])


def lower_case_everything(run):
    for path in sorted(run.rglob("*"), reverse=True):
        path.rename(path.with_name(path.name.lower()))


def flip_bytes(reader, run, rounds, seed=1):
    """Damage one file at a time. Each outcome is a refusal or a run with sane numbers."""
    chance = random.Random(seed)
    files = sorted(path for path in run.rglob("*") if path.is_file())
    refused = 0
    for _ in range(rounds):
        path = chance.choice(files)
        whole = path.read_bytes()
        damaged = bytearray(whole)
        for _ in range(chance.choice((1, 1, 4))):
            damaged[chance.randrange(len(whole))] = chance.choice((0, 255, chance.randrange(256)))
        path.write_bytes(damaged)
        assert reader.recognises(run)
        try:
            result = reader.read(run)
        except InputError:
            refused += 1
        else:
            for stream in (*result.spectra, *result.chromatograms):
                assert (np.diff(stream.times) > 0).all()
                assert np.isfinite(stream.intensity).all()
        path.write_bytes(whole)
    return refused
