"""The workbench's web server, on this computer's loopback address alone."""

import json
import os
import secrets
import signal
import socket
import sys
import threading
import traceback
from collections.abc import Callable
from functools import cache
from importlib.resources import files

import uvicorn
from starlette.applications import Starlette
from starlette.concurrency import run_in_threadpool
from starlette.requests import Request
from starlette.responses import HTMLResponse, Response
from starlette.routing import Route

from methodc.errors import MethodcError
from methodc.language.msp import LARGEST_LIBRARY
from methodc.report.folder import report_page
from methodc.report.html import script_hash, shared_script, shared_style, textures
from methodc.workbench.bench import Workbench
from methodc.workbench.calls import Answer, answer, calls
from methodc.workbench.guard import Guard
from methodc.workbench.views.library import use_library

LARGEST_REQUEST = 16 * 2**20
_LOOPBACK = "127.0.0.1"
_SCRIPTS = (
    *("calling", "controls", "frame", "help", "reasons", "viewport", "fixing", "all_samples"),
    *("result", "queue", "grid", "curves", "spectrum", "look", "sheet", "files", "folders"),
    *("set_up_peaks", "set_up", "record", "start"),
)


class WorkbenchServer:
    def __init__(self, bench: Workbench, port: int) -> None:
        self._bench, self._socket, token = bench, _listen(port), secrets.token_urlsafe(32)
        host = f"{_LOOPBACK}:{self._socket.getsockname()[1]}"
        self.address = f"http://{host}/?token={token}"
        routes = [
            Route("/", lambda _: HTMLResponse(_page())),
            Route("/report", self._report),
            Route("/library", self._library, methods=["POST"]),
            Route("/api/{name}", self._call, methods=["POST"]),
        ]
        # A browser leaves out the port if it is the usual one.
        app = Guard(Starlette(routes=routes), host.removesuffix(":80"), token)
        quiet = {"log_level": "critical", "access_log": False, "server_header": False}
        plain = {"lifespan": "off", "ws": "none", "proxy_headers": False}
        config = uvicorn.Config(app, timeout_graceful_shutdown=5, **quiet, **plain)  # type: ignore[arg-type]
        self._server = uvicorn.Server(config)

    def run(self) -> None:
        """Answers until it is stopped, by Ctrl-C or by `stop`."""
        if threading.current_thread() is threading.main_thread():
            # uvicorn raises the signal again as it ends, which would cut the last write short.
            for number in (signal.SIGINT, signal.SIGTERM):
                signal.signal(number, lambda *_: self.stop())
        self._server.run([self._socket])

    def stop(self) -> None:
        self._server.should_exit = True

    def close(self) -> None:
        self._socket.close()

    async def _call(self, request: Request) -> Response:
        if (name := request.path_params["name"]) not in calls():
            return _as_json({"error": "the workbench has no such call"}, 404)
        return await _answered(request, LARGEST_REQUEST, lambda b: answer(self._bench, name, b))

    async def _library(self, request: Request) -> Response:
        name = request.query_params.get("name", "")
        return await _answered(
            request, LARGEST_LIBRARY, lambda b: use_library(self._bench, name, b)
        )

    def _report(self, _: Request) -> Response:
        bench = self._bench
        bench.writer.flush()
        template = bench.given.template if bench.live else None
        try:
            if not bench.lists_passes:
                raise MethodcError(bench.writer.problem or "the report is not ready; try again")
            page = report_page(bench.parts.batch, template)
        except MethodcError as error:
            return Response(str(error), 409, media_type="text/plain")
        # A lab's template may hold scripts, which must not be able to act as the workbench.
        fenced = {"content-security-policy": "sandbox allow-modals"}
        return HTMLResponse(page, headers=fenced if template else None)


def _listen(port: int) -> socket.socket:
    listener = socket.socket(socket.AF_INET, socket.SOCK_STREAM, socket.IPPROTO_TCP)
    if sys.platform == "win32":  # where another program could otherwise share the port
        listener.setsockopt(socket.SOL_SOCKET, socket.SO_EXCLUSIVEADDRUSE, 1)
    else:
        listener.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
    try:
        listener.bind((_LOOPBACK, port))
        listener.listen()
    except OSError as error:
        listener.close()
        cause = (
            f"port {port} cannot be used ({error.strerror}); choose another, or leave out --port"
        )
        raise MethodcError(cause) from None
    return listener


async def _answered(request: Request, limit: int, work: Callable[[bytes], Answer]) -> Response:
    body = bytearray()
    async for part in request.stream():
        body += part
        if len(body) > limit:
            return _as_json({"error": f"this is larger than the limit of {limit // 2**20} MB"}, 413)

    def respond() -> Response:
        try:
            return _as_json(work(bytes(body)))
        except MethodcError as error:
            return _as_json({"error": str(error)}, 400)
        except Exception as error:
            if os.environ.get("METHODC_DEBUG"):
                traceback.print_exc()
            return _as_json({"error": f"methodc failed ({error!r}); please report this"}, 500)

    return await run_in_threadpool(respond)


def _as_json(content: Answer, status: int = 200) -> Response:
    text = json.dumps(content, allow_nan=False, separators=(",", ":"))
    return Response(text, status, media_type="application/json")


@cache
def _page() -> str:
    """The one page. It holds nothing of any batch, and loads nothing but its calls."""
    folder = files("methodc.workbench") / "templates"

    def read(name: str) -> str:
        return (folder / name).read_text(encoding="utf-8")

    script = shared_script() + "\n".join(read(f"scripts/{name}.js") for name in _SCRIPTS)
    parts = {"HASH": script_hash(script), "STYLE": shared_style() + read("workbench.css")}
    page = read("workbench.html")
    for name, text in (parts | {"TEXTURES": textures(), "SCRIPT": script}).items():
        page = page.replace(f"@{name}@", text, 1)
    return page
