"""Reads a method and all that it uses into one table of names."""

import os
from collections.abc import Mapping
from functools import lru_cache
from pathlib import Path

from methodc.errors import InputError
from methodc.language import syntax
from methodc.language.amendments import Amender
from methodc.language.declarations import Declarer
from methodc.language.diagnostics import Diagnostics, Mistake
from methodc.language.hooks import language_hooks
from methodc.language.named_files import is_remote, read_named
from methodc.language.names import Names
from methodc.language.parser import parse
from methodc.language.schema import Kind
from methodc.language.source import Source
from methodc.resources import bundled_methods, data_folder
from methodc.textfiles import read_text
from methodc.wording import suggest

LARGEST_METHOD = 2 * 2**20  # one file, and also a method with all that it uses
DEEPEST_IMPORT = 20
MOST_FILES = 200
_NO_FILE = "this path leads to no file"


def libraries() -> dict[str, Path]:
    standard = {f"std.{path.stem}": path for path in sorted(data_folder("stdlib").glob("*.meth"))}
    return standard | {f"methods.{name}": path for name, path in bundled_methods().items()}


@lru_cache(maxsize=32)
def _sound_library(name: str, text: str) -> syntax.File | None:
    """Parses a bundled library, or gives None if it has a syntax error.

    It is parsed only once, since an editor compiles at every keystroke.
    """
    diagnostics = Diagnostics()
    file = parse(Source(name, text, name), diagnostics)
    return None if diagnostics.found else file


class Loader:
    def __init__(self, kinds: Mapping[str, Kind], diagnostics: Diagnostics) -> None:
        self._diagnostics = diagnostics
        self._declarer = Declarer(kinds, diagnostics)
        self.names = Names(unreadable=self._declarer.unreadable)
        self.files: list[syntax.File] = []  # each after all that it uses
        self.paths: dict[Path, Source] = {}
        self._used_by: dict[Source, set[Source]] = {}
        self._open: list[Path] = []

    def load(self, source: Source, path: Path) -> None:
        self._read(source, path)
        self._supply_libraries()
        for file in self.files:
            self._declare(file, is_root=file is self.files[-1])
        amender = Amender(self.names, self._diagnostics, self.uses)
        for file in self.files:
            self._change(file, amender, is_root=file is self.files[-1])

    def uses(self, one: Source, other: Source) -> bool:
        """Whether one file uses the other, directly or not."""
        return other in self._used_by.get(one, ())

    def _supply_libraries(self) -> None:
        """Reads the libraries that a technique implies, as if each file began by using them."""
        statements = (statement for file in self.files for statement in file.body)
        kinds = {s.kind.text.lower() for s in statements if isinstance(s, syntax.Block)}
        for name in (name for hooks in language_hooks() for name in hooks.implied_libraries(kinds)):
            path = libraries()[name]
            source = Source(name, read_text(path, LARGEST_METHOD), name)
            for used in self._used_by.values():
                used.add(source)
            self._read(source, path)
            self.files.insert(0, self.files.pop())

    def _read(self, source: Source, path: Path, parsed: syntax.File | None = None) -> None:
        self.paths[path.resolve()] = source
        self._used_by[source] = set()
        self._open.append(path.resolve())
        file = parsed or parse(source, self._diagnostics)
        uses = [statement for statement in file.body if isinstance(statement, syntax.Use)]
        # By name, so that the order of the lines cannot decide which file's changes come first.
        for use in sorted(uses, key=lambda use: use.target.text):
            with self._diagnostics.collecting():
                used = self._use(use, path)
                self._used_by[source] |= {used, *self._used_by[used]}
        for statement in file.body:
            if isinstance(statement, syntax.Broken) and statement.span.text[:3].lower() == "use":
                self.names.import_failed = True
        self._open.pop()
        self.files.append(file)

    def _use(self, use: syntax.Use, importer: Path) -> Source:
        span = use.target.span
        try:
            path, portable_name = self._locate(use.target, importer)
            if path.resolve() in self._open:
                message = "this file uses itself, directly or through others"
                raise Mistake("import-cycle", message, span, "move what they share to a third file")
            if known := self.paths.get(path.resolve()):
                return known
            if len(self._open) > DEEPEST_IMPORT or len(self.paths) >= MOST_FILES:
                help = f"the limits are {MOST_FILES} files, {DEEPEST_IMPORT} deep"
                raise Mistake("too-complex", "this method uses too many files", span, help)
            text = read_named(path, LARGEST_METHOD)
            if len(text) + sum(len(read.text) for read in self.paths.values()) > LARGEST_METHOD:
                help = (
                    f"with all that it uses, it cannot be larger than {LARGEST_METHOD // 2**20} MB"
                )
                raise Mistake("too-complex", "this method uses too many files", span, help)
        except InputError as error:
            self.names.import_failed = True
            message = f"cannot use `{use.target.text}`: {error.cause}"
            help = "the path is relative to the file that has this line"
            raise Mistake("unknown-import", message, span, help) from None
        except (OSError, RuntimeError, ValueError):  # links in a loop, or an impossible name
            self.names.import_failed = True
            message = f"cannot use `{use.target.text}`: {_NO_FILE}"
            raise Mistake("unknown-import", message, span, "correct the path") from None
        except Mistake as mistake:
            self.names.import_failed |= mistake.diagnostic.code != "import-cycle"
            raise
        is_library = isinstance(use.target, syntax.Name)
        source = Source(portable_name if is_library else path.as_posix(), text, portable_name)
        if parsed := _sound_library(portable_name, text) if is_library else None:
            source = parsed.span.source
        self._read(source, path, parsed)
        return source

    def _locate(self, target: syntax.Name | syntax.Text, importer: Path) -> tuple[Path, str]:
        if isinstance(target, syntax.Name):
            known = libraries()
            if path := known.get(target.text.lower()):
                return path, target.text.lower()
            message = f"there is no library called `{target.text}`"
            raise Mistake("unknown-import", message, target.span, suggest(target.text, known))
        written = target.text.replace("\\", "/")
        # Only methods: a file from another lab must not make us quote any file, or call a server.
        if not written.lower().endswith(".meth") or is_remote(written):
            message = "only a .meth file on this computer's drives can be used"
            raise Mistake("unknown-import", message, target.span, 'write use "lab/common.meth"')
        beside = Path(target.span.source.portable_name).parent
        portable = Path(written).name if Path(written).is_absolute() else beside / written
        return (
            Path(os.path.normpath(importer.parent / written)),
            Path(os.path.normpath(portable)).as_posix(),
        )

    def _declare(self, file: syntax.File, is_root: bool) -> None:
        for statement in file.body:
            if isinstance(statement, syntax.Broken):
                self.names.unreadable.append(statement.span)
            elif isinstance(statement, syntax.Entry):
                message = f"`{statement.key.text}` is set outside any block"
                help = "move it between the { and } of the block that it belongs to"
                self._diagnostics.error("misplaced", message, statement.key.span, help)
            elif isinstance(statement, syntax.Block) and statement.kind.text.lower() == "example":
                # Those of a file that is used tested it before it was amended.
                if is_root and (example := self._declarer.declare(statement)):
                    with self._diagnostics.collecting():
                        self.names.add_example(example)
            elif isinstance(statement, syntax.Block):
                declaration = self._declarer.declare(statement)
                if declaration and (is_root or declaration.kind.name != "method"):
                    for part in declaration.walk():
                        if part.name or part is declaration:
                            with self._diagnostics.collecting():
                                self.names.add(part)

    def _change(self, file: syntax.File, amender: Amender, is_root: bool) -> None:
        amendments = [statement for statement in file.body if isinstance(statement, syntax.Amend)]
        # Those with blocks inside go first: another may change the block that one adds.
        amendments.sort(key=lambda a: not any(isinstance(s, syntax.Block) for s in a.block.body))
        for amendment in amendments:
            with self._diagnostics.collecting():
                change = self._declarer.declare(amendment.block, amending=True)
                if change and (is_root or change.kind.name != "method"):
                    amender.amend(change)
        for statement in file.body:
            if isinstance(statement, syntax.Drop):
                for name in statement.names or (None,):
                    with self._diagnostics.collecting():
                        amender.drop(self._declarer.find_kind(statement.kind), name, statement.span)
