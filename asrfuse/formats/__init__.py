"""Recognizers' output and references as files and records, in the field's formats and the vendors'.

Names are loaded on first use, so that a command pays only for the formats that it meets.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from .catalog import read_messages
    from .examples import read_examples
    from .ids import check_ids
    from .output import atomic_output
    from .reference import read_reference
    from .topic import decode_record
    from .utterances import UtteranceSet, read_utterances

__all__ = [
    "UtteranceSet",
    "atomic_output",
    "check_ids",
    "decode_record",
    "read_examples",
    "read_messages",
    "read_reference",
    "read_utterances",
]

_HOMES = {
    "UtteranceSet": "utterances",
    "atomic_output": "output",
    "check_ids": "ids",
    "decode_record": "topic",
    "read_examples": "examples",
    "read_messages": "catalog",
    "read_reference": "reference",
    "read_utterances": "utterances",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f".{_HOMES[name]}", __name__), name)


def __dir__() -> list[str]:
    return list(__all__)
