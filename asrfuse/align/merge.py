"""Adds one reading to a network.

Most words agree, so a compiled edit distance against one token per slot finds the stretches that
do. Only the gaps between them get the slower search that knows every arc, its sound and its time.
"""

from collections.abc import Sequence

from rapidfuzz.distance import Levenshtein

from ..schemas import Word
from .gap import NULL, Span, align_gap
from .reading import Reading

__all__ = ["NULL", "merge"]

# A match this short may be chance, so the search may undo it.
_SHORT_MATCH = 1
# Clocks further apart than this at a sure match are taken to have different origins.
_CLOCK_SLACK = 1.0

Gap = list[int]  # first slot, end slot, first token, end token


def merge(backbone: list[str], rows: list[list[str]], readings: Sequence[Reading], new: Reading) -> list[str]:
    """Return the row of `new`, opening slots in `backbone` and in the rows of the earlier `readings`."""
    tokens = new.tokens
    if not rows:
        backbone += tokens
        return tokens.copy()
    for earlier, row in zip(readings, rows):  # noqa: B905
        if earlier.tokens == tokens:
            return row.copy()
    row = tokens.copy()
    clock = None
    # From the right, so that a slot opened in one gap moves none of the others.
    for slot, slot_end, at, end in reversed(_gaps(backbone, tokens)):
        if at == end:
            row[at:at] = [NULL] * (slot_end - slot)
        elif slot == slot_end:
            _open_slots(backbone, rows, slot, tokens[at:end])
        elif slot_end - slot > 1 or end - at > 1:
            if new.is_timed and clock is None:
                clock = _Clock(rows, readings, new)
            columns = list(zip(*[earlier[slot:slot_end] for earlier in rows]))  # noqa: B905
            spans = clock.spans(slot, slot_end, at, end) if clock else None
            row[at:end], opened = align_gap(columns, tokens[at:end], spans)
            for offset in opened:
                _open_slots(backbone, rows, slot + offset, [row[at + offset]])
    return row


def _open_slots(backbone: list[str], rows: list[list[str]], slot: int, tokens: list[str]) -> None:
    backbone[slot:slot] = tokens
    nulls = [NULL] * len(tokens)
    for row in rows:
        row[slot:slot] = nulls


def _gaps(backbone: list[str], tokens: list[str]) -> list[Gap]:
    """The stretches where the two differ, widened over any match that could as well lie elsewhere."""
    gaps: list[Gap] = []
    last = [0, -_SHORT_MATCH - 1, 0, 0]
    for tag, slot, slot_end, at, end in Levenshtein.opcodes(backbone, tokens).as_list():
        if tag == "equal":
            continue
        if tag != "replace":
            # In "no no" against "no", either word may be the extra one.
            extra = backbone[slot:slot_end] or tokens[at:end]
            while slot > last[1] and at and slot and backbone[slot - 1] in extra:
                slot, at = slot - 1, at - 1
            while (
                end < len(tokens)
                and tokens[end] in extra
                and backbone[slot_end : slot_end + 1] == [tokens[end]]
            ):
                slot_end, end = slot_end + 1, end + 1
        near = slot - last[1] <= _SHORT_MATCH and (tag != "replace" or last[1] - last[0] != last[3] - last[2])
        if slot <= last[1] or near:
            last[1], last[3] = max(slot_end, last[1]), max(end, last[3])
        else:
            last = [slot, slot_end, at, end]
            gaps.append(last)
    return gaps


class _Clock:
    """The times of a new reading's tokens, and of the slots that they may go to."""

    def __init__(self, rows: list[list[str]], readings: Sequence[Reading], new: Reading) -> None:
        self._marks = new.marks
        self._timed = [
            (row, reading.marks)
            for row, reading in zip(rows, readings)  # noqa: B905
            if reading.is_timed and _share_a_clock(reading.marks, new.marks)
        ]

    def spans(self, slot: int, slot_end: int, at: int, end: int) -> tuple[list[Span], list[Span]] | None:
        if not self._timed:
            return None
        slots: list[Span] = []
        for column in range(slot, slot_end):
            for row, marks in self._timed:
                if row[column]:
                    slots.append(_span(marks[column - row[:column].count(NULL)]))
                    break
            else:
                slots.append(None)
        return slots, [_span(mark) for mark in self._marks[at:end]]


def _span(mark: Word) -> Span:
    return None if mark.start is None else (mark.start, mark.end or mark.start)


def _share_a_clock(one: Sequence[Word], other: Sequence[Word]) -> bool:
    """Whether two readings start or end at about the same time, or one lies within the other."""
    if not (one and other):
        return False
    if one[0].start is None or other[0].start is None or one[-1].start is None or other[-1].start is None:
        return True
    early, late = one[0].start - other[0].start, one[-1].start - other[-1].start
    return min(early, late) < _CLOCK_SLACK and max(early, late) > -_CLOCK_SLACK
