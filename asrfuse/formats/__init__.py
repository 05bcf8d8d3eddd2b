"""Recognizers' output and references as files and records, in the field's formats and the vendors'."""

from .catalog import read_messages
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
    "read_messages",
    "read_reference",
    "read_utterances",
]
