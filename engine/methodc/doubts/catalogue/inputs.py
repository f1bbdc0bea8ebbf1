"""Doubts about the files of a batch: what was supplied, and whether it was applied."""

from methodc.doubts.record import DoubtKind

COLUMN_NOT_USED = DoubtKind(
    "column-not-used",
    "review",
    "A column is filled in and not used",
    {
        "unknown": "{file}: these columns are not used: {columns}.",
        "unreadable": "{file}: the columns {columns} are not used, since at {place} {cause}.",
        "sheet": "{file}: the sheet {sheet} is not used, and has the columns {columns}.",
    },
    "If it holds a dilution, a weight or another factor, the results lack it. Give it a heading"
    " that methodc knows, or declare it as an `input`. Head a column of remarks `comment`."
    " Give % solids as `moisture`, which is 100 less that.",
    about="batch",
)
LEFT_ASIDE = DoubtKind(
    "left-aside",
    "info",
    "Part of a table is not needed",
    {
        "columns": "These columns are not used: {columns}.",
        "compounds": "Not in the method, so not used: {compounds:all}.",
        "rival": "`{compound}` is not used, since `{better}` is {target}.",
        "ions": "These ions are not in the method, so not used: {ions}.",
        "times": "The table's times are not used, since {cause}.",
    },
    "No result depends on it. To use a compound, give a target its name as a label or alias.",
    about="batch",
)
TABLE_SUSPECT = DoubtKind(
    "table-suspect",
    "review",
    "A table may not have been read as it was meant",
    {
        "hidden": "{file}: hidden or filtered rows are read too: {rows}.",
        "garbled": "{file}: `{text}` looks garbled; save the file as UTF-8.",
    },
    "Delete the rows that do not belong to the batch, and save text files as UTF-8.",
    about="batch",
)
NO_VALUE = DoubtKind(
    "no-value",
    "review",
    "A cell says that its value is not known",
    "{file} has no value for its {column} (`{text}`, read as an empty cell).",
    "That step of the preparation is left out, or the method's default is used. Give the value,"
    " or empty the cell if none applies.",
    about="injection",
)
DILUTION_NOT_APPLIED = DoubtKind(
    "dilution-not-applied",
    "review",
    "A dilution in the peak table is not applied",
    "{file} gives it a dilution factor of {factors}, which is not applied.",
    "Vendors' programs use that field in different ways, so methodc does not guess. Give the"
    " sample its `dilution` in a sequence: 10 for tenfold, or 1 if it was not diluted.",
    about="injection",
)
INPUTS_DISAGREE = DoubtKind(
    "inputs-disagree",
    "review",
    "The sequence and the peak table disagree",
    "Its {column} is {ours} in the sequence and {theirs} in {file}. The sequence's is used.",
    "One of the two is a slip. Check the bench sheet, and correct the one that is wrong.",
    about="injection",
)
OVERRIDDEN = DoubtKind(
    "overridden",
    "info",
    "The sequence corrects the peak table",
    "Its {column} is {theirs} in {file}, and the sequence makes it {ours}.",
    "A sequence beside a peak table has the last word on types and levels.",
    about="injection",
)
NOT_IN_SEQUENCE = DoubtKind(
    "not-in-sequence",
    "review",
    "An injection is missing from the sequence",
    "It is in {file} and not in the sequence, so it is taken for an undiluted sample.",
    "If it is a standard or a QC sample, or was weighed or diluted, its results or the curve are"
    " wrong. Add its row to the sequence, or leave it out of the inputs.",
    about="injection",
)
EDITS_NOT_APPLIED = DoubtKind(
    "edits-not-applied",
    "review",
    "A table of edits lies beside the batch and is not applied",
    "{file} is not applied. An edits table is called edits.csv or NAME.edits.csv, and lies beside"
    " the sequence or peak table NAME.csv.",
    "Any decisions in it are missing from the results. Move its lines into the table that is"
    " applied, name it as an input, or take it out of the folder.",
    about="batch",
)
RUNS_MOVED = DoubtKind(
    "runs-moved",
    "info",
    "Runs were found beside the sequence",
    "Not found as written, so taken from the sequence's folder: {files}.",
    "The sequence has paths from another computer. Check that these are the same runs.",
    about="batch",
)
SAME_DATA = DoubtKind(
    "same-data",
    "review",
    "Two injections have the same data",
    {
        "content": "{samples} have the very same data.",
        "file": "{samples} have the same data file, and each is counted.",
    },
    "A file name was probably copied down the sequence, or a run was exported twice. One of them"
    " then has the other's results. Correct the file name.",
    about="batch",
)
NAMES_ALIKE = DoubtKind(
    "names-alike",
    "review",
    "Names differ only in letter case or spacing",
    {
        "samples": "{samples} are read as different samples.",
        "prep_batch": "{names} are read as different preparation batches.",
        "input": "The {column} `{text}` is not the `{known}` that the method asks about.",
    },
    "If one thing is meant, spell it one way. If not, give them names that differ plainly.",
    about="batch",
)
MATCHED = DoubtKind(
    "matched",
    "info",
    "A table's words were matched to the method's",
    {
        "compounds": "Matched by a near spelling or CAS number: {pairs:all}.",
        "levels": "Matched to the method's levels: {pairs:all}.",
        "renamed": "Samples that share a name are told apart as {names}.",
        "sum": "{target} has one area, which is taken as its ions' sum.",
        "ion": "The areas of {target} are for {theirs}, where the method has {ours}.",
    },
    "Check once that these are the matches that you mean.",
    about="batch",
)
OTHER_COMPOUND = DoubtKind(
    "other-cas",
    "review",
    "A compound has another CAS number in the table",
    "`{compound}` has the CAS number {theirs}, but {target} has {ours}.",
    "The table's areas may be those of an isomer. Correct the number that is wrong.",
    about="target",
)
TYPE_UNKNOWN = DoubtKind(
    "type-unknown",
    "review",
    "A peak table's sample type is not known",
    "The table's sample type `{word}` is not known, and is read as `sample`.",
    "If it is a standard or a QC sample, it is not used as one. Give its `type` in a sequence.",
    about="injection",
)
LEVEL_DISAGREES = DoubtKind(
    "level-disagrees",
    "review",
    "A standard's stated concentration is not its level's",
    "It is taken as level {level}, but the table states {theirs} for {target}, and the level has"
    " {ours}.",
    "The curve or the recovery uses the method's value. Correct the level in the method, or name"
    " the right one in a sequence.",
    about="injection",
)
VENDOR_EXCLUDED = DoubtKind(
    "vendor-excluded",
    "review",
    "The vendor's calibration left out a point that this one uses",
    "The vendor's calibration left out this point; this one does not.",
    "To leave it out here too, add an `exclude` line with the reason to the edits table.",
)
IONS_NOT_LISTED = DoubtKind(
    "ions-not-listed",
    "info",
    "A peak table lacks confirming ions",
    "The table lacks confirming ions of {targets}.",
    "Those peaks are taken on the other program's word. Export the qualifier ions' areas too, to"
    " have their ratios judged.",
    about="batch",
)
