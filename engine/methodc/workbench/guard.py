"""Lets through only the requests of the workbench's own page."""

import secrets

from starlette.requests import Request
from starlette.responses import PlainTextResponse
from starlette.types import ASGIApp, Message, Receive, Scope, Send

TOKEN_HEADER = "x-methodc-token"
_HEADERS = (
    (b"cache-control", b"no-store"),
    (b"referrer-policy", b"same-origin"),
    (b"x-content-type-options", b"nosniff"),
    (b"x-frame-options", b"SAMEORIGIN"),
    (b"cross-origin-resource-policy", b"same-origin"),
)


class Guard:
    """Any page in the browser, and any user of this computer, can send to a loopback port.

    The token keeps them out. It is no cookie, since a browser gives those to every port.
    """

    def __init__(self, app: ASGIApp, host: str, token: str) -> None:
        self._app, self._host, self._token = app, host, token

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        async def send_with_headers(message: Message) -> None:
            if message["type"] == "http.response.start":
                message["headers"] = [*message["headers"], *_HEADERS]
            await send(message)

        if scope["type"] == "http":
            refusal = self._refusal(Request(scope))
            app = PlainTextResponse(refusal, 403) if refusal else self._app
            await app(scope, receive, send_with_headers)

    def _refusal(self, request: Request) -> str:
        headers, own = request.headers, f"http://{self._host}"
        # Another name for this address is how a web page gets round the browser's own rules.
        if headers.getlist("host") != [self._host]:
            return f"The workbench answers only at {own}."
        if headers.getlist("origin") not in ([], [own]):
            return "The workbench answers only its own page."
        token = headers.get(TOKEN_HEADER) or request.query_params.get("token", "")
        if not secrets.compare_digest(token.encode("utf-8", "replace"), self._token.encode()):
            return "Open the whole address that `methodc review` printed, with its token."
        return ""
