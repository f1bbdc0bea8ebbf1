"""Through a real client, which talks to one `methodc lsp` process."""

import asyncio
import sys
from itertools import count

import pytest
import pytest_lsp
from lsprotocol import types as lsp

from tests.support import HEADER, INTERNAL

pytestmark = pytest.mark.asyncio(loop_scope="module")
METHOD = HEADER + INTERNAL + "limits { low = 80 % }\n"
RULE = "rule r {\n  each = result\n  require = "
_numbers = count()


@pytest_lsp.fixture(
    scope="module",
    loop_scope="module",
    config=pytest_lsp.ClientServerConfig([sys.executable, "-m", "methodc", "lsp", "--stdio"]),
)
async def client(lsp_client: pytest_lsp.LanguageClient):
    markdown = [lsp.MarkupKind.Markdown]
    abilities = lsp.TextDocumentClientCapabilities(
        publish_diagnostics=lsp.PublishDiagnosticsClientCapabilities(),
        completion=lsp.CompletionClientCapabilities(
            completion_item=lsp.ClientCompletionItemOptions(documentation_format=markdown)
        ),
    )
    await lsp_client.initialize_session(
        lsp.InitializeParams(lsp.ClientCapabilities(text_document=abilities))
    )
    yield
    await lsp_client.shutdown_session()


def opened(client, text, uri=None):
    """The document, and the position of the | in its text."""
    uri = uri or f"file:///c%3A/My%20Lab/m{next(_numbers)}.meth"
    item = lsp.TextDocumentItem(uri, "meth", 1, text.replace("|", ""))
    client.text_document_did_open(lsp.DidOpenTextDocumentParams(item))
    lines = text.partition("|")[0].split("\n")
    position = lsp.Position(len(lines) - 1, len(lines[-1].encode("utf-16-le")) // 2)
    return lsp.TextDocumentIdentifier(uri), position


async def messages(client, document):
    async with asyncio.timeout(60):
        while document.uri not in client.diagnostics:
            await asyncio.sleep(0.01)
    return list(client.diagnostics.pop(document.uri))


async def test_a_slip_is_shown_fixed_and_cleared(client):
    text = (
        METHOD + 'calibration { model = linear }\r\nanalyte b "🧪" { |ionz = 1; at = 8 .. 9 min }'
    )
    document, position = opened(client, text)
    (found,) = [m for m in await messages(client, document) if m.severity == 1]
    assert (found.code, found.range.start) == ("unknown-key", position)
    (action,) = await client.text_document_code_action_async(
        lsp.CodeActionParams(document, found.range, lsp.CodeActionContext([found]))
    )
    assert list(action.edit.changes[document.uri]) == [lsp.TextEdit(found.range, "ions")]
    for version, word in enumerate(["io", "ion", "ions"], 2):
        change = lsp.TextDocumentContentChangeWholeDocument(text.replace("|ionz", word))
        changed = lsp.VersionedTextDocumentIdentifier(version, document.uri)
        client.text_document_did_change(lsp.DidChangeTextDocumentParams(changed, [change]))
    assert not [m for m in await messages(client, document) if m.severity == 1]


async def test_errors_and_definitions_in_used_files(client, tmp_path):
    (tmp_path / "near.meth").write_text('use "far away.meth"')
    far = tmp_path / "far away.meth"
    far.write_text(INTERNAL + "calibration { model = lineal }", encoding="utf-8")
    text = HEADER + 'use std.pah\nuse "near.meth"\namend analyte a { against = |s }'
    document, position = opened(client, text, (tmp_path / "m.meth").as_uri())
    (found,) = [m for m in await messages(client, document) if m.severity == 1]
    assert found.range.start.line == 2
    assert found.message.startswith("in far away.meth, line 4")
    place = await client.text_document_definition_async(lsp.DefinitionParams(document, position))
    assert (place.uri.lower(), place.range.start) == (far.as_uri().lower(), lsp.Position(1, 9))
    on_use = lsp.DefinitionParams(document, lsp.Position(1, 6))
    assert (await client.text_document_definition_async(on_use)).uri.endswith("/pah.meth")


@pytest.mark.parametrize(
    ("typed", "offered", "withheld"),
    [
        ("ana|", "analyte", "segment"),
        ("analyte b {\n  ions = 1\n  a|", "against", "ions"),
        ("group g { calibration { | } }", "weight", "against"),
        ("calibration { weight = 1/x; model = | }", "quadratic", "weight"),
        ("calibration { weight = 1/| }", "1/x^2", "linear"),
        ("analyte b {\n  against = |\n}", "s", "a"),
        ("amend analyte |", "a", "s"),
        ("level l { |", "a", "ions"),
        ("use std.p|", "pah", "std.pah"),
        ("level l { all = 5 ug/|", "ug/mL", "none"),
        (RULE + "detected\n    and rec|", "recovery", "each"),
        ("rule r {\n  require = |\n  each = calibration\n}", "r2", "recovery"),
        (RULE + "|", "abs", "r2"),
        (RULE + "calibration.|", "r2", "abs"),
        (RULE + "limits.|", "low", "recovery"),
        (RULE + 'sample.type == "|"', '"check"', "recovery"),
        (RULE + "any(ions, |", "ratio", "recovery"),
        ("response_model m {\n  term t = standard.|\n}", "molar_mass", "abs"),
        ("dou|", "doubt", "segment"),
        ("defaults d { | }", "confirmation", "matching"),
        ('doubt d { code = "stand|" }', '"standard-area"', "info"),
        ("doubt d { threshold = limits.| }", "low", "limits"),
        ("confirmation { ratio_margin = | }", "limits", "low"),
        ("confirmation { ratio_margin = limits.| }", "low", "limits"),
        ("calibration { sets = | }", "latest", "check"),
        ("standard t { sp| }", "spiked", "response"),
        (RULE + 'detected\n  shows = "It is", rec|', "recovery", "r2"),
        (RULE + 'detected\n  shows = recovery, "of", limits.|', "low", "recovery"),
        (RULE + "detected\n  shows = calibration.r2, calibration.|", "rsd", "recovery"),
    ],
)
async def test_completion(client, typed, offered, withheld):
    at = lsp.CompletionParams(*opened(client, METHOD + typed))
    labels = {item.label for item in await client.text_document_completion_async(at)}
    assert offered in labels
    assert withheld not in labels


@pytest.mark.parametrize(
    ("typed", "shown"),
    [
        ("calibration { ori|gin = free }", "Default: `"),
        ("ru|le r {}", "Something that must hold"),
        (RULE + "kn|own(area) }", "Whether a fact has a value"),
        (RULE + "sample.ty|pe }", "**type**: text"),
        ("analyte b { against = s| }", "amount = 2 ug/mL"),
        ('doubt d { code = "standard-ar|ea" }', "far from its usual area"),
        ("confirmation { ratio_margin = limits.lo|w }", "80 %"),
        (RULE + 'detected\n  shows = "It is", reco|very }', "Found over expected"),
        ("defaults li|b { calibration { sets = latest } }", "calibration { sets = latest }"),
    ],
)
async def test_hover(client, typed, shown):
    found = await client.text_document_hover_async(lsp.HoverParams(*opened(client, METHOD + typed)))
    assert shown in found.contents.value


async def test_formatting_and_outline(client):
    document, end = opened(client, "group g{\r\nanalyte a{}\r\n}|")
    request = lsp.DocumentFormattingParams(document, lsp.FormattingOptions(4, True))
    (edit,) = await client.text_document_formatting_async(request)
    assert edit.new_text == "group g {\r\n  analyte a {}\r\n}\r\n"
    assert edit.range == lsp.Range(lsp.Position(0, 0), end)
    (group,) = await client.text_document_document_symbol_async(lsp.DocumentSymbolParams(document))
    assert (group.name, [child.name for child in group.children]) == ("g", ["a"])
