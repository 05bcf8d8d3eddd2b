"""JSON and msgpack of unknown shape, parsed to plain lists and dicts within the limits."""

import json
import re
from collections.abc import Iterator, Sized
from typing import Any

from .errors import MessageError
from .limits import MAX_CHARACTERS, MAX_CONTAINERS, MAX_MESSAGE_BYTES, MAX_NESTING, MAX_VALUES, MAX_WORDS

_JSON_START = re.compile(rb"(?:\xef\xbb\xbf)?\s*[{\[]")
_SPACE = re.compile(r"\s*")
_TOO_DEEP = f"nested deeper than the limit of {MAX_NESTING} levels"
_TOO_MANY = f"over the limit of {MAX_CONTAINERS:,} lists and objects or {MAX_VALUES:,} values"


def is_json(data: bytes) -> bool:
    """No msgpack map or array starts as JSON does."""
    return _JSON_START.match(data) is not None


def check_size(data: bytes) -> None:
    if len(data) > MAX_MESSAGE_BYTES:
        raise MessageError(f"{len(data):,} bytes is over the limit of {MAX_MESSAGE_BYTES:,}")


def count_words(text: str) -> int:
    """Refuse a text that is over a limit, without first splitting all of it."""
    if len(text) > MAX_CHARACTERS:
        raise MessageError(f"a text is over the limit of {MAX_CHARACTERS:,} characters")
    count = len(text.split(maxsplit=MAX_WORDS))
    if count > MAX_WORDS:
        raise MessageError(f"a text is over the limit of {MAX_WORDS:,} words")
    return count


def parse_document(data: bytes) -> Any:
    """Parse one JSON or msgpack value."""
    check_size(data)
    if not data:
        raise MessageError("the message is empty")
    if not is_json(data):
        return _parse_msgpack(data)
    try:
        values = parse_json_values(data.decode("utf-8-sig"))
        _, document = next(values)
    except UnicodeDecodeError as error:
        raise MessageError(f"not UTF-8 (byte {error.start})") from None
    if next(values, None):
        raise MessageError("more than one JSON value")
    return document


def parse_json_values(text: str) -> Iterator[tuple[int, Any]]:
    """Yield each of the JSON values that follow each other in `text`, with its first line.

    NaN and Infinity are taken, because Python's own `json` writes them.
    """
    if text.count("{") + text.count("[") > MAX_CONTAINERS or text.count(",") > MAX_VALUES:
        raise MessageError(_TOO_MANY)
    decoder, line, start, end = json.JSONDecoder(), 1, 0, 0
    while (space := _SPACE.match(text, end)) and space.end() < len(text):
        line += text.count("\n", start, space.end())
        start = space.end()
        try:
            value, end = decoder.raw_decode(text, start)
        except json.JSONDecodeError as error:
            place = f"line {error.lineno}, " if "\n" in text.rstrip() else ""
            cause = "it ends too early" if error.pos >= len(text.rstrip()) else error.msg.removesuffix(" at")
            raise MessageError(f"not valid JSON at {place}column {error.colno}: {cause}") from None
        except RecursionError:
            raise MessageError(_TOO_DEEP) from None
        except ValueError:
            raise MessageError("not valid JSON: a number has thousands of digits") from None
        _check_nesting(value)
        yield line, value


def _parse_msgpack(data: bytes) -> Any:
    import msgpack

    containers = values = 0

    def count(container: Sized) -> Sized:
        nonlocal containers, values
        containers += 1
        values += len(container)
        if containers > MAX_CONTAINERS or values > MAX_VALUES:
            raise MessageError(_TOO_MANY)
        return container

    try:
        document = msgpack.unpackb(
            data,
            list_hook=count,
            object_hook=count,
            max_array_len=min(len(data), 2 * MAX_WORDS),
            max_map_len=min(len(data), 2 * MAX_WORDS),
        )
    except MessageError:
        raise
    except msgpack.StackError:
        raise MessageError(_TOO_DEEP) from None
    except UnicodeDecodeError:
        raise MessageError("a string is not UTF-8") from None
    except (ValueError, TypeError, OverflowError):
        raise MessageError("neither JSON nor valid msgpack within the limits") from None
    _check_nesting(document)
    return document


def _check_nesting(document: Any) -> None:
    level = [document] if isinstance(document, list | dict) else []
    for _ in range(MAX_NESTING):
        level = [
            child
            for parent in level
            for child in (parent.values() if type(parent) is dict else parent)
            if type(child) is dict or type(child) is list
        ]
        if not level:
            return
    raise MessageError(_TOO_DEEP)
