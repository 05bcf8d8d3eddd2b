"""NIST's markup inside transcripts: `{ a / b / @ }` alternations, `(optional)` words and `word;tag`."""

import re
from collections.abc import Iterator

from ..schemas import MessageError

Choice = tuple[list["Item"], ...]
"""Readings of which any one is right. An empty reading is NIST's `@`."""
Item = str | Choice

_MAX_DEPTH = 20
_TIGHT_BRACES = re.compile(r"(?<!\S)\{([^{}]*)\}(?!\S)")
_TAGS = re.compile(r"(?<=[^\\]);.+")


def parse_markup(text: str) -> list[Item]:
    """Braces and slashes inside a word, as in `{laugh}` and `and/or`, are part of it."""
    stack: list[list[list[Item]]] = [[[]]]
    for token in _TIGHT_BRACES.sub(_loosen, text).split():
        inside = len(stack) > 1
        if token == "{":
            if len(stack) > _MAX_DEPTH:
                raise MessageError(f"alternations are nested deeper than the limit of {_MAX_DEPTH}")
            stack.append([[]])
        elif inside and token == "/":
            stack[-1].append([])
        elif inside and token == "}":
            choice = tuple(stack.pop())
            stack[-1][-1].append(choice)
        elif token != "@":
            stack[-1][-1].append(without_tags(token))
    if len(stack) > 1:
        raise MessageError("an alternation opens with { and never closes")
    return stack[0][0]


def without_tags(word: str) -> str:
    return _TAGS.sub("", word).replace("\\;", ";") if ";" in word else word


def is_optional(word: str) -> bool:
    return len(word) > 2 and word[0] == "(" and word[-1] == ")"


def first_reading(items: list[Item]) -> Iterator[str]:
    """The words along each alternation's first branch, with optional ones as plain words."""
    for item in items:
        if isinstance(item, str):
            yield item[1:-1] if is_optional(item) else item
        else:
            yield from first_reading(item[0])


def _loosen(braces: re.Match[str]) -> str:
    return f"{{ {braces[1]} }}" if " / " in braces[1] else braces[0]
