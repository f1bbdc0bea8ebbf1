"""The quick lexer gives what Lark's own gives for the same grammar."""

from hypothesis import given, settings
from hypothesis import strategies as st

from methodc.language.tokens import grammar, lex
from methodc.resources import bundled_methods

PIECES = [
    *'1.e5aZ_é%/ \t\r\n\x0c\xa0;#"{}()=,<>!+-*^±…→≤$ı',
    "in",
    "AND",
    "or",
    "not",
    "use",
    "drop",
]


def assert_as_lark(text):
    def described(tokens):
        return [(t.type, t.value, t.start_pos, t.end_pos, t.line, t.column) for t in tokens]

    theirs = (t for t in grammar().lex(text, dont_ignore=True) if not t.type.startswith("__"))
    assert described(lex(text)) == described(theirs)


def test_bundled_methods():
    for path in bundled_methods().values():
        assert_as_lark(path.read_text(encoding="utf-8"))


@settings(max_examples=300, derandomize=True, deadline=None)
@given(st.lists(st.sampled_from(PIECES), max_size=25).map("".join))
def test_any_text(text):
    assert_as_lark(text)
