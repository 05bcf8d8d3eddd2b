"""Joins records by utterance, and hands on each one that is whole or past its deadline."""

import time
from dataclasses import dataclass

from ..streams.app import Put
from ..streams.consumer.tenure import Poll, Progress, Tenure
from ..streams.context import Context
from ..streams.join.intake import Intake
from ..streams.join.outcomes import Diversion, Outcomes
from .batch import Batch

_BATCH_SIZE = 64


@dataclass(slots=True)
class JoinAgent:
    context: Context
    intake: Intake
    to_vote: Put[Batch]
    to_divert: Put[tuple[Tenure, list[Diversion]]]

    async def __call__(self, event: Poll | Progress) -> None:
        tenure, now, out = event.tenure, time.monotonic(), Outcomes()
        if not tenure.reading:
            return  # Not committed, so the partitions' next owner reads it.
        if isinstance(event, Poll):
            self._take(event, now, out)
        elif event.marks:
            self._advance(event, now, out)
        for shard in tenure.shards:
            shard.flush(now, out)
        await self._hand_on(tenure, out)
        tenure.notify()

    def _take(self, poll: Poll, now: float, out: Outcomes) -> None:
        for partition, records in poll.records.items():
            self.intake.take(*poll.tenure.lanes[partition], records, now, out)
        poll.tenure.unjoined_polls -= 1
        self.context.vitals.last_progress = now
        for (source, is_final), count in self.intake.counts.items():
            self.context.metrics.messages.labels(source, "final" if is_final else "interim").inc(count)
        self.intake.counts.clear()
        for source in out.repeats:
            self.context.metrics.repeats.labels(source).inc()

    def _advance(self, progress: Progress, now: float, out: Outcomes) -> None:
        context, tenure = self.context, progress.tenure
        for partition, (mark, position) in progress.marks.items():
            tenure.lanes[partition][1].note(mark, position)
            context.metrics.lag.labels(*partition).set(max(0, mark.end - position))
        for shard in tenure.shards:
            tenure.deadlines.expire(shard, now, progress.not_before, out)
        context.metrics.forced.inc(out.forced)
        context.metrics.show_joins(tenure.shards, context.sources, context.roster.down)

    async def _hand_on(self, tenure: Tenure, out: Outcomes) -> None:
        if out.diverted:
            await self.to_divert((tenure, out.diverted))
        finals = [joined for joined in out.joined if joined.revision is None]
        interims = [joined for joined in out.joined if joined.revision is not None]
        for group in (finals, interims):
            for start in range(0, len(group), _BATCH_SIZE):
                await self.to_vote(
                    Batch(tenure, self.context.models.current, group[start : start + _BATCH_SIZE])
                )
