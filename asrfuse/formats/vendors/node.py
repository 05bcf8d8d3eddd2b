"""Typed access to a vendor's JSON. A field of the wrong type is an error that names it, never its value."""

from functools import lru_cache
from typing import Any

from ...schemas import MessageError, Word
from ...schemas.documents import count_words
from ...schemas.limits import MAX_WORDS
from ...schemas.repair import to_confidence, to_number, to_seconds

_MAX_FIELDS = 10_000


@lru_cache(maxsize=1024)
def _plain(key: str) -> str:
    return key.replace("_", "").lower()


class Node:
    """An object. `start_time`, `startTime` and `StartTime` are one key, as SDKs differ from the wire.

    Where a method takes several keys, the first that is there counts. Null is the same as absent.
    """

    __slots__ = ("_fields", "_path")

    def __init__(self, value: Any, path: str = "$") -> None:
        if not isinstance(value, dict):
            raise MessageError(f"`{path}` is not an object")
        if len(value) > _MAX_FIELDS:
            raise MessageError(f"`{path}` is over the limit of {_MAX_FIELDS:,} fields")
        self._fields = {_plain(key[:64]): item for key, item in value.items() if isinstance(key, str)}
        self._path = path

    def __contains__(self, key: str) -> bool:
        return _plain(key) in self._fields

    def get(self, *keys: str) -> Any:
        return next((value for key in keys if (value := self._fields.get(_plain(key))) is not None), None)

    def is_list(self, key: str) -> bool:
        return isinstance(self.get(key), list)

    def is_object(self, key: str) -> bool:
        return isinstance(self.get(key), dict)

    def child(self, key: str) -> "Node":
        value = self.get(key)
        return Node({} if value is None else value, f"{self._path}.{key}")

    def children(self, *keys: str) -> list["Node"]:
        items = self.get(*keys)
        if not isinstance(items, list | None):
            raise MessageError(f"{self._name(keys)} is not a list")
        if items and len(items) > 2 * MAX_WORDS:  # Some vendors list spaces and punctuation too.
            raise MessageError(f"{self._name(keys)} is over the limit of {MAX_WORDS:,} words")
        path = f"{self._path}.{keys[0]}[]"
        return [Node(item, path) for item in items or ()]

    def first(self, key: str) -> "Node":
        items = self.get(key)
        return Node(items[0] if isinstance(items, list) and items else {}, f"{self._path}.{key}[0]")

    def text(self, *keys: str) -> str:
        value = self.get(*keys)
        if not isinstance(value, str | None):
            raise MessageError(f"{self._name(keys)} is not a string")
        if value and len(value) > MAX_WORDS:
            count_words(value)
        return value or ""

    def label(self, *keys: str) -> str | None:
        """A speaker, a channel or a kind of event: a string or a whole number."""
        value = self.get(*keys)
        return str(value) if isinstance(value, str | int) and value != "" else None

    def number(self, *keys: str) -> float | None:
        return to_number(self.get(*keys), self._name(keys))

    def seconds(self, *keys: str, per_second: float = 1) -> float | None:
        value = to_seconds(self.get(*keys), self._name(keys))
        return None if value is None else round(value / per_second, 6)

    def confidence(self, *keys: str) -> float | None:
        return to_confidence(self.get(*keys), self._name(keys))

    def word(self, text: str, start: str = "start", end: str = "end", per_second: float = 1) -> Word:
        """This object as a word, by the field names that most vendors use."""
        return Word(
            text,
            self.seconds(start, per_second=per_second),
            self.seconds(end, per_second=per_second),
            self.confidence("confidence", "probability", "score", "conf"),
            self.label("speaker", "speaker_label"),
        )

    def _name(self, keys: tuple[str, ...]) -> str:
        return f"`{self._path}.{keys[0]}`"
