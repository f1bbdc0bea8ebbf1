"""Doubts about a run's file: what could not be read, was left out, or has several meanings."""

from methodc.doubts.record import DoubtKind, Threshold

UNREADABLE = DoubtKind(
    "unreadable",
    "withheld",
    "A run could not be read",
    "The run could not be read: {cause}.",
    "Nothing was measured in this injection. Check the file's name in the sequence, copy the run"
    " from the instrument again, or export it as mzML or ANDI.",
    about="injection",
)
RUN_INFERRED = DoubtKind(
    "run-inferred",
    "info",
    "The file does not say how the run was acquired",
    {
        "sim_spectra": "Spectra that repeat the same few masses were taken to be SIM.",
        "sim_file": "{file} is taken as SIM, since its scans repeat the same ions.",
        "sim_unlabelled": "The file is not labelled as SIM, but lists a few fixed masses; it is"
        " read as SIM.",
        "sim_segments": "The file leaves out zero readings, so its SIM segments are inferred. An"
        " ion that is absent for more than {scans} scans counts as not acquired.",
        "scan_range": "The file does not state its scan range. Masses beyond the lowest and highest"
        " that it holds count as not acquired.",
        "delay": "The file gives no delay time; its first point is taken as time zero.",
        "time_unit": "The file gives no unit of time; seconds are assumed.",
    },
    "It was worked out from the data, and areas do not depend on it. If a target is `not_acquired`"
    " or its time looks wrong, compare `methodc inspect` with the instrument's method.",
    about="injection",
)
RUN_LEFT_OUT = DoubtKind(
    "run-left-out",
    "info",
    "A part of the run is not read",
    {
        "items": "Left out: {what} ({count}).",
        "scans": "The {what} scans are left out.",
        "function": "Function {function} ({what}) is left out.",
        "empty": "Function {function} holds no scans.",
    },
    "It is empty, or of a kind that methodc does not quantify from. The rest of the run is used.",
    about="injection",
)
RUN_STOPPED = DoubtKind(
    "run-stopped",
    "info",
    "The acquisition stopped early",
    "Function {function} stops at {ended_s:min}, before its end at {planned_s:min}.",
    "The run was stopped, or its files were copied before it ended. Targets that elute later are"
    " `not_acquired`. Copy the run again, or inject again.",
    about="injection",
)
RUN_SPECTRA = DoubtKind(
    "run-spectra",
    "info",
    "The spectra are of an unusual kind",
    {
        "profile": "The spectra are profiles, not centroids: an ion's signal is spread over many"
        " points.",
        "polarities": "Positive and negative scans are kept as separate streams.",
    },
    "Areas compare only with runs that were stored in the same way. Export a batch's runs alike,"
    " and as centroids of one polarity if you can.",
    about="injection",
)
MASSES_UNCALIBRATED = DoubtKind(
    "masses-uncalibrated",
    "review",
    "The run's mass calibration is missing",
    "Function {function} has no mass calibration, since _HEADER.TXT is missing.",
    "Masses may be off by enough to put an ion's signal in its neighbour's trace. Copy the whole"
    " .raw folder from the instrument again.",
    about="injection",
)

# What is wrong, and its remedy. `check --against` shows them apart.
AMBIGUITIES = {
    "channels": (
        "m/z {ion} matches more than one monitored ion ({channels:all})",
        "Write it with decimals to say which",
    ),
    "functions": (
        "m/z {ion} is in two scan functions at the same time",
        "Export the one that you want to its own file",
    ),
    "detectors": ("The run has several detector traces ({names:all})", "Export only one"),
}
ION_AMBIGUOUS = DoubtKind(
    "ion-ambiguous",
    "withheld",
    "An ion could mean several of the run's signals",
    {case: f"{what}. {remedy}." for case, (what, remedy) in AMBIGUITIES.items()},
    "They may differ, so none is guessed. `methodc inspect` lists the run's signals. Write the"
    " mass with decimals, or export only the signal that is meant.",
)
_TWICE = "Ion {ion} is recorded twice at this time, with signals that differ by {difference:.0f%}."
ION_RECORDED_TWICE = DoubtKind(
    "ion-recorded-twice",
    "review",
    "An ion or a transition is recorded twice, with different signals",
    {
        "energy": f"{_TWICE} That of the higher collision energy, {{energy}} eV, is used.",
        "start": f"{_TWICE} The one that starts earlier is used.",
        "strength": f"{_TWICE} The stronger is used.",
    },
    "The method cannot say which is meant, so one is taken by a fixed rule. The result is right"
    " only if the calibration runs gave the same one. Acquire it once, or give the two slightly"
    " different masses, such as 152.0 and 152.1, and write the one that you mean with its"
    " decimals.",
    threshold=Threshold("difference", high=0.05),
)

NO_TUNE_RUN = DoubtKind(
    "no-tune-run",
    "info",
    "A tune has no raw run",
    "There is no raw run to take a spectrum from.",
    "The tune's rules cannot be evaluated. Name the tune's data file in the sequence.",
    about="injection",
)
NO_TUNE_SPECTRUM = DoubtKind(
    "no-tune-spectrum",
    "info",
    "The tuning compound was not found",
    {
        "no_scans": "The run has no full scans that cover its ions.",
        "no_peak": "No peak holds all of its ions.",
    },
    "The tune's rules have no spectrum to judge. Check that this is the tune's run, that it was"
    " acquired in full scan, and the `at` of the `tune` block.",
    about="injection",
)
