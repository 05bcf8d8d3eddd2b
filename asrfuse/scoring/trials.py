"""Pairs each stretch of the reference with what a system said there."""

import logging
from bisect import bisect_right
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from itertools import accumulate

from ..formats.alternations import Entry, words_of
from ..formats.reference import Reference
from ..formats.segment import Segment
from ..schemas import Alternative, Hypothesis, Word
from .outputs import Output

_log = logging.getLogger(__name__)


@dataclass(frozen=True, slots=True)
class Trial:
    """`alternatives` is empty for silence. `entries` is the first of them, where that has alternations."""

    segment: Segment
    call_id: str
    alternatives: list[Alternative] = field(default_factory=list)
    entries: list[Entry] | None = None


def by_recording(output: Output, reference: Reference) -> Output:
    """Join the utterances of each call that a timed reference holds as one recording."""
    calls: dict[str, list[Hypothesis]] = {}
    for key, hypothesis in output.hypotheses.items():
        whole = reference.by_id.get(hypothesis.call_id or "") if key not in reference.by_id else None
        calls.setdefault(whole[0].utterance_id if whole and whole[0].start is not None else key, []).append(
            hypothesis
        )
    if calls.keys() == output.hypotheses.keys():
        return output
    return replace(output, hypotheses={key: _joined(members) for key, members in calls.items()})


def trials_of(output: Output, reference: Reference, skip_missing: bool = False) -> Iterator[Trial]:
    warned = False
    for key, segments in reference.by_id.items():
        hypothesis, entries = output.hypotheses.get(key), output.alternations.get(key)
        if hypothesis is None and skip_missing:
            continue
        alternatives = hypothesis.alternatives if hypothesis else []
        call_id = segments[0].call_id or (hypothesis and hypothesis.call_id) or key
        first = alternatives[0] if alternatives else Alternative("")
        timed: list[Entry] = entries or [*(first.words or ())]
        if len(segments) == 1 and not segments[0].ignored:
            yield Trial(segments[0], call_id, alternatives, entries)
        elif not first.text.strip() or any(_middle(entry) is not None for entry in timed):
            yield from _split_by_time(timed, segments, call_id)
        else:
            if not warned and any(segment.ignored for segment in segments):
                _log.warning(
                    "%s: without word times, words in ignored segments count as inserted", output.name
                )
                warned = True
            whole = replace(segments[0], items=[item for s in segments for item in s.items], ignored=False)
            yield Trial(replace(whole, start=None, end=None), call_id, alternatives, entries)


def share_out(entries: list[Entry], segments: list[Segment]) -> list[list[Entry]]:
    """As sclite does, give a word to the first segment that ends after its middle, or else to the last."""
    ends = list(accumulate((segment.end or 0.0 for segment in segments[:-1]), max))
    shares: list[list[Entry]] = [[] for _ in segments]
    position = 0
    for entry in entries:
        middle = _middle(entry)
        position = position if middle is None else max(position, bisect_right(ends, middle))
        shares[position].append(entry)
    return shares


def _split_by_time(entries: list[Entry], segments: list[Segment], call_id: str) -> Iterator[Trial]:
    for segment, share in zip(segments, share_out(entries, segments), strict=True):
        if not segment.ignored:
            words = [word for entry in share for word in ([entry] if isinstance(entry, Word) else entry[0])]
            reading = Alternative(" ".join(word.word for word in words), words=words)
            yield Trial(segment, call_id, [reading], None if words == share else share)


def _middle(entry: Entry) -> float | None:
    words = words_of(entry)
    return max(((w.start + (w.end or w.start)) / 2 for w in words if w.start is not None), default=None)


def _joined(members: list[Hypothesis]) -> Hypothesis:
    if len(members) == 1:
        return members[0]
    readings = [member.alternatives[0] for member in members if member.alternatives]
    parts = [reading.words or [Word(word) for word in reading.text.split()] for reading in readings]
    if all(part[0].start is not None for part in parts if part):
        parts.sort(key=lambda part: part[0].start or 0.0 if part else 0.0)
    words = [word for part in parts for word in part]
    whole = Alternative(" ".join(word.word for word in words), words=words)
    return Hypothesis(members[0].utterance_id, members[0].system, [whole], members[0].call_id)
