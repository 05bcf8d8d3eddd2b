"""A recognizer's output that offers several readings of some words, as CTM and TRN can.

Fusing takes the first readings. The others ride along in the record, for scoring alone.
"""

import msgspec

from ..schemas import Hypothesis, Word

Entry = Word | list[list[Word]]
"""A word, or the readings of an alternation."""


class _Rider(msgspec.Struct):
    entries: list[Entry] | None = None


def encode_with_entries(hypothesis: Hypothesis, entries: list[Entry]) -> bytes:
    return msgspec.msgpack.encode({**msgspec.structs.asdict(hypothesis), "entries": entries})


def entries_in(data: bytes) -> list[Entry] | None:
    return msgspec.msgpack.decode(data, type=_Rider).entries


def words_of(entry: Entry) -> list[Word]:
    """The words of all its readings."""
    return [entry] if isinstance(entry, Word) else [word for reading in entry for word in reading]
