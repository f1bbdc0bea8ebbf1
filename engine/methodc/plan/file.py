"""A plan: a method with its hash and the origin of each value, and the file that holds one."""

import hashlib
import json
from pathlib import Path
from typing import Any, Literal

from pydantic import ValidationError

from methodc.errors import InputError
from methodc.plan.base import Frozen
from methodc.plan.examples import Example
from methodc.plan.method import Method
from methodc.version import __version__

FORMAT = "methodc-plan"
FORMAT_VERSION = 2  # format 1 lacks only fields that have defaults
MOST_VALUES = 3_000_000
_EDITED = "this plan was edited after compiling; change the .meth file and compile again"


class Origin(Frozen):
    file: str
    line: int
    text: str


class Waiver(Frozen):
    code: str
    reason: str
    message: str
    origin: Origin


class Plan(Frozen):
    format: Literal["methodc-plan"] = "methodc-plan"
    format_version: Literal[1, 2] = 2
    hash: str  # of `method` alone, so comments, layout and order do not change it
    compiler: str = __version__
    method: Method
    origins: dict[str, Origin] = {}  # by path, such as "pyrene.at"; a default has none
    waivers: tuple[Waiver, ...] = ()
    examples: tuple[Example, ...] = ()  # those of the method's own file
    seal: str = ""  # of all the above as written to the file, to notice an edit


def digest(content: object) -> str:
    text = json.dumps(content, sort_keys=True, separators=(",", ":"), allow_nan=False)
    return hashlib.sha256(text.encode("ascii")).hexdigest()


def content_hash(method: Method) -> str:
    return digest(method.model_dump(mode="json"))


def _seal(document: dict[str, Any]) -> str:
    return digest({key: value for key, value in document.items() if key != "seal"})


def plan_to_json(plan: Plan) -> str:
    document = plan.model_dump(mode="json")
    if digest(document["method"]) != plan.hash:  # an older release's, without the newer fields
        document["method"] = plan.method.model_dump(mode="json", exclude_unset=True)
    return json.dumps(document | {"seal": _seal(document)}, indent=1, ensure_ascii=False) + "\n"


def plan_from_json(text: str, path: Path) -> Plan:
    """Parses a plan's JSON, and refuses one that is damaged, edited or of a newer format."""

    def unrepeated(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        """Refuses a repeated key: a person may read the first, and json would keep the second."""
        if len(found := dict(pairs)) != len(pairs):
            raise InputError(path, _EDITED)
        return found

    if sum(map(text.count, ",[{")) > MOST_VALUES:
        raise InputError(path, f"a plan cannot hold more than {MOST_VALUES:,} values")
    try:
        document = json.loads(text, object_pairs_hook=unrepeated)
        if not isinstance(document, dict) or document.get("format") != FORMAT:
            raise InputError(path, "this is neither a .meth file nor a compiled plan")
        version = document.get("format_version")
        if isinstance(version, int) and version > FORMAT_VERSION:
            raise InputError(path, f"this plan has format {version}; it needs a newer methodc")
        # Checked on the stored text, so a plan stays valid when later releases add fields.
        if document.get("seal") != _seal(document):
            raise InputError(path, _EDITED)
        if document.get("hash") != digest(document.get("method")):
            raise InputError(path, _EDITED, "hash")
        json.dumps(document, ensure_ascii=False).encode()  # half a character cannot be written out
        return Plan.model_validate(document | {"seal": ""})
    except json.JSONDecodeError as error:
        raise InputError(
            path, f"this plan is damaged ({error.msg})", f"line {error.lineno}"
        ) from None
    except ValidationError as error:
        first = error.errors()[0]
        place = ".".join(map(str, first["loc"]))
        raise InputError(path, f"this plan is not valid ({first['msg']})", place) from None
    except (ValueError, RecursionError):
        raise InputError(path, "this plan is damaged") from None


def plan_schema() -> dict[str, Any]:
    return {"$schema": "https://json-schema.org/draft/2020-12/schema"} | Plan.model_json_schema()
