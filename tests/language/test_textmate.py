"""The grammar's patterns keep to what Python's `re` and Oniguruma share."""

import json
import re

from methodc.resources import data_folder

FOLDER = data_folder("grammar") / "vscode"


def read(name):
    return json.loads((FOLDER / name).read_text(encoding="utf-8"))


def scopes(line):
    """As TextMate does it: the earliest match wins, and then the first pattern."""
    rules = [(re.compile(rule["match"]), rule) for rule in read("meth.tmLanguage.json")["patterns"]]
    found, at = {}, 0
    while matches := [(m, rule) for pattern, rule in rules if (m := pattern.search(line, at))]:
        match, rule = min(matches, key=lambda pair: pair[0].start())
        for group, named in {"0": rule, **rule.get("captures", {})}.items():
            if "name" in named and match[int(group)]:
                found[match[int(group)]] = named["name"].removesuffix(".meth")
        at = match.end()
    return found


def test_the_parts_of_a_line():
    assert scopes('amend analyte pcb1 "PCB #1" { at = 1.5 min ± 2 % }  # why') == {
        "amend": "keyword.control",
        "analyte": "storage.type",
        "pcb1": "entity.name.type",
        '"PCB #1"': "string.quoted.double",
        "at": "support.type.property-name",
        "=": "keyword.operator.assignment",
        **dict.fromkeys(["1.5", "2"], "constant.numeric"),
        **dict.fromkeys(["min", "%"], "keyword.other.unit"),
        "±": "keyword.operator",
        "# why": "comment.line.number-sign",
    }
    assert scopes("when = n > 2 and known(x)")["and"] == "keyword.control.operator"


def test_the_extension_names_its_own_files():
    package = read("package.json")
    (grammar,), (language,) = (package["contributes"][key] for key in ("grammars", "languages"))
    assert read(grammar["path"])["scopeName"] == grammar["scopeName"]
    assert read(language["configuration"])["comments"]["lineComment"] == "#"
    assert (FOLDER / package["main"]).is_file()
