"""Pairs each stretch of the reference with what a system said there."""

import logging
from collections.abc import Iterator
from dataclasses import dataclass, field, replace

from ..formats.alternations import Entry
from ..formats.reference import Reference
from ..formats.segment import Segment
from ..formats.timeline import as_reading, has_times, share_out
from ..schemas import Alternative
from .outputs import Output

_log = logging.getLogger(__name__)


@dataclass(frozen=True, slots=True)
class Trial:
    """`alternatives` is empty for silence. `entries` is the first of them, where that has alternations."""

    segment: Segment
    call_id: str
    alternatives: list[Alternative] = field(default_factory=list)
    entries: list[Entry] | None = None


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
        elif not first.text.strip() or has_times(timed):
            yield from _split_by_time(timed, segments, call_id)
        else:
            if not warned and any(segment.ignored for segment in segments):
                _log.warning(
                    "%s: without word times, words in ignored segments count as inserted", output.name
                )
                warned = True
            whole = replace(segments[0], items=[item for s in segments for item in s.items], ignored=False)
            yield Trial(replace(whole, start=None, end=None), call_id, alternatives, entries)


def _split_by_time(entries: list[Entry], segments: list[Segment], call_id: str) -> Iterator[Trial]:
    for segment, share in zip(segments, share_out(entries, segments), strict=True):
        if not segment.ignored:
            reading = as_reading(share)
            yield Trial(segment, call_id, [reading], None if reading.words == share else share)
