"""Feeds the board from Kafka, and serves it on loopback."""

from collections.abc import Iterable
from contextlib import suppress
from importlib.resources import files
from typing import Any

from ...errors import AsrfuseError
from ...formats import decode_record
from ...schemas import MessageError, decode_result
from ..http import Response, serve
from ..topics import Topics
from .board import Board

_ASSETS = {
    "/": ("page.html", "text/html; charset=utf-8"),
    "/page.css": ("page.css", "text/css; charset=utf-8"),
    "/page.js": ("page.js", "text/javascript; charset=utf-8"),
}
_POLICY = {
    "Content-Security-Policy": "default-src 'none'; script-src 'self'; style-src 'self'; connect-src 'self'; "
    "img-src data:; frame-ancestors 'none'"
}
_LOOPBACK_NAMES = ("127.0.0.1", "localhost")


class LiveView:
    def __init__(self, topics: Topics, port: int | None) -> None:
        """Without a port, it takes the first free one from 8377."""
        self._topics = topics
        self._board = Board()
        self.url = serve("127.0.0.1", range(8377, 8441) if port is None else [port], self._respond).url

    def wanted(self, existing: Iterable[str]) -> list[str]:
        """The results' topics and the recognizers', among those that exist."""
        topics = self._topics
        inputs = f"{topics.prefix}.hypotheses."
        return [
            name for name in existing if name in (topics.fused, topics.interim) or name.startswith(inputs)
        ]

    def add(self, record: Any) -> None:
        """Records that cannot be decoded are left out: the workers report them."""
        with suppress(MessageError, AsrfuseError, UnicodeDecodeError):
            if system := self._topics.source_of(record.topic):
                key = record.key.decode() if record.key else None
                for hypothesis in decode_record(record.value or b"", key, system):
                    if hypothesis.system == system:
                        self._board.add_hypothesis(hypothesis, record.timestamp)
            else:
                self._board.add_result(decode_result(record.value or b""), record.timestamp)

    def _respond(self, target: str, host: str) -> Response | None:
        # A web site that points its own name at loopback must not get to read the transcripts.
        if host.partition(":")[0] not in _LOOPBACK_NAMES:
            return Response(b"403\n", status=403)
        path, _, query = target.partition("?")
        if path == "/changes":
            after = query.removeprefix("after=")[:18]
            return Response(
                self._board.changes_after(int(after) if after.isdecimal() else 0), "application/json"
            )
        if path in _ASSETS:
            name, content_type = _ASSETS[path]
            return Response(files(__package__).joinpath(name).read_bytes(), content_type, headers=_POLICY)
        return None
