"""The history of a batch's edits, and its sign-off."""

from dataclasses import asdict, replace

from methodc.errors import MethodcError
from methodc.report.views.edits import line_shown
from methodc.results.signing import NO_AUTHENTICATION, results_hash, sign_offs
from methodc.wording import counted
from methodc.workbench.bench import Workbench
from methodc.workbench.calls import Answer, Asked, call
from methodc.workbench.decisions import Author
from methodc.workbench.edit_table import edits_home
from methodc.workbench.exceptions import open_exceptions
from methodc.workbench.live import with_kept_edits
from methodc.workbench.measuring import measuring_key
from methodc.workbench.views.deciding import Signed


class Signing(Signed):
    hash: str  # of the results that were seen


@call
def history(bench: Workbench, asked: Asked) -> Answer:
    """Lists every line of the edits tables, in their order."""
    live, batch = bench.batch_in_hand, bench.parts.batch
    inputs = live.files.inputs
    undone = {id(each.edit) for each in inputs.withdrawals}
    shown = [asdict(line_shown(batch, line, id(line) in undone)) for line in inputs.lines]
    return {"lines": shown, "file": str(edits_home(inputs, live.output, bench.folders))}


@call
def to_sign(bench: Workbench, asked: Asked) -> Answer:
    batch, live = bench.parts.batch, bench.live
    return {
        "hash": results_hash(batch),
        "signOffs": [asdict(each) for each in sign_offs(batch)],
        "meaning": NO_AUTHENTICATION,
        "edits": len(batch.edits),
        "reviews": len(batch.reviews),
        "command": live and with_kept_edits(bench.given, live.output).command(live.output),
    }


@call
def sign(bench: Workbench, asked: Signing) -> Answer:
    with bench.changing(asked.version):
        live, author = bench.batch_in_hand, Author.now(asked.who, asked.why)
        # The runs are not watched as the tables are, so they are looked at now.
        if measuring_key(live.files.plan.method, live.files.inputs) != live.kept.key:
            bench.load()
            raise MethodcError("a run has changed, so nothing was signed; look again")
        if asked.hash != results_hash(bench.parts.batch):
            raise MethodcError("the results have changed, so nothing was signed; look again")
        line = replace(author.line("", "", "signed"), stamp=asked.hash)
        if left := sum(len(group["items"]) for group in open_exceptions(bench.parts.batch)):
            line = replace(line, why=f"{line.why} (with {counted(left, 'item')} still open)")
        bench.record([line])
        bench.undoable.clear()
    return {}
