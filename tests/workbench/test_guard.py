"""Who the workbench answers, and which files it can be made to touch."""

import json
import socket

import pytest

from methodc.workbench.calls import calls
from methodc.workbench.server import WorkbenchServer
from tests.support import methodc
from tests.workbench.serving import Refused


def test_only_its_own_page_is_answered(page, batch):
    own, token = f"127.0.0.1:{page.port}", {"x_methodc_token": page.token}
    step = {"action": "reject", "sample": "u", "analyte": "a"}
    body = json.dumps(
        {"version": page("status")["version"], "who": "X", "why": "y", "steps": [step]}
    )
    refused = [
        {},
        {"x_methodc_token": page.token[:-1]},
        {"x_methodc_token": "é"},
        {"cookie": f"token={page.token}"},
        token | {"host": f"lab.example:{page.port}"},
        token | {"host": f"{own}.lab.example"},
        token | {"host": f"localhost:{page.port}"},
        token | {"origin": "http://lab.example"},
        token | {"origin": "null"},
        token | {"origin": f"http://127.0.0.1:{page.port + 1}"},
    ]
    for headers in refused:
        for verb, path in (
            ("GET", "/"),
            ("GET", "/report"),
            ("POST", "/api/decide"),
            ("GET", "/x"),
        ):
            assert page.request(verb, path, body, **headers)[0] == 403, (path, headers)
    assert not list(batch[1].parent.glob("*edits*"))
    assert page.request("GET", f"/?token={page.token}")[0] == 200
    assert page.request("GET", f"/api/decide?token={page.token}")[0] == 405
    assert page.request("POST", "/api/decide", body, origin=f"http://{own}", **token)[0] == 200


def test_it_listens_on_the_loopback_address_with_a_new_token_each_time():
    one, other = WorkbenchServer(None, 0), WorkbenchServer(None, 0)
    assert one._socket.getsockname()[0] == "127.0.0.1"
    assert len({server.address.partition("token=")[2] for server in (one, other)}) == 2
    for server in (one, other):
        server.close()


def test_a_port_in_use_and_a_wrong_call_are_refused_in_words(batch, out):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        done = methodc("review", "--port", taken.getsockname()[1], "--no-browser")
    assert (done.code, "cannot be used" in done.err) == (2, True)
    for words, cause in (
        ((*batch,), "-o DIR"),
        ((batch[1], "-o", out), "name a method first"),
        ((batch[0], "nothing.csv", "-o", out), "no such file"),
        (("pah61", batch[1], "-o", out), "did you mean `pah16`"),
        ((*batch, "-o", batch[0]), "this is a file"),
    ):
        done = methodc("review", *words, "--no-browser")
        assert (done.code, cause in done.err) == (2, True), done.err


def test_nothing_outside_the_chosen_folders_is_read(page, batch, tmp_path):
    (tmp_path / "other.meth").write_text("private words", encoding="utf-8")
    (batch[0].parent / "link.meth").symlink_to(tmp_path / "other.meth")
    for path in ("../other.meth", (tmp_path / "other.meth").as_posix(), "link.meth"):
        draft = page("method_draft", text=f'use "{path}"\n' + batch[0].read_text("utf-8"))
        assert "outside the folders" in draft["errors"][0]
        assert "private" not in json.dumps(draft)
    sheet = page("sequence")
    moved = [[row[0], "../elsewhere.cdf", *row[2:]] for row in sheet["rows"]]
    for call, asked in (
        ("trace", {"run": "../other.meth"}),
        ("library", {"name": "../other.meth"}),
        ("browse", {"path": str(tmp_path)}),
        ("choose_folder", {"path": str(tmp_path)}),
        ("choose_output", {"path": str(tmp_path / "more")}),
        ("set_up_peaks", {"method": str(tmp_path / "other.meth")}),
        (
            "sequence_draft",
            {"seen": sheet["seen"], "sheet": {"titles": sheet["titles"], "rows": moved}},
        ),
    ):
        with pytest.raises(Refused):
            page(call, **asked)
    assert not (tmp_path / "more").exists()


def test_any_call_answers_bad_input_with_a_message(page):
    """`post` fails on anything but an answer or a refusal in words."""
    odd = (b"", b"[", b"[]", b'{"what": 1}', b'{"ids": ["x"]}', b'{"number": -1}', b"\xff")
    for name in calls():
        for body in odd:
            try:
                assert isinstance(page.post(f"/api/{name}", body), dict)
            except Refused as refusal:
                assert str(refusal)
    for bounds, cause in (
        ({"start_s": 105, "end_s": 95}, "an end after it"),
        ({"start_s": 1e3, "end_s": 2e3}, "cannot be used"),
        ({"start_s": 95, "end_s": float("nan")}, "finite"),
        ({"start_s": 95, "end_s": 1e308}, "."),
        ({"start_s": 95, "end_s": 105, "sample": "v"}, "no sample called"),
        ({"start_s": 95, "end_s": 105, "analyte": "b"}, "no target called"),
        ({"start_s": 95, "end_s": 105, "why": " \n"}, "give a reason"),
        ({"start_s": 95, "end_s": 105, "who": "-"}, "give your name"),
    ):
        with pytest.raises(Refused, match=cause):
            page.decide("bounds", **bounds)
    assert page("history")["lines"] == []
