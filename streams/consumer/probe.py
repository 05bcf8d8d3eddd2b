"""Asks the broker where the partitions end: the evidence that deadlines and lag rest on."""

import asyncio
import math
import time
from collections import deque
from collections.abc import Awaitable, Callable

from aiokafka import AIOKafkaConsumer, TopicPartition
from aiokafka.errors import KafkaError

from ..join.lane import Mark
from ..monitoring.vitals import Vitals
from ..topics import Topics
from .commits import forwarded_offset
from .internals import group_offsets, position_now
from .tenure import Progress, Tenure

_TICK_SECONDS = 0.05
_IDLE_SECONDS = 0.5
_MAX_OPEN_MARKS = 20


class Probe:
    """`observer` is a client of its own, so that no question queues behind a fetch."""

    def __init__(
        self,
        member: AIOKafkaConsumer,
        observer: AIOKafkaConsumer,
        topics: Topics,
        partitions: int,
        vitals: Vitals,
    ) -> None:
        self._member = member
        self._observer = observer
        self._topics = topics
        self._partitions = partitions
        self._vitals = vitals
        self._forwarded: dict[str, float] = {}
        self._open_marks: dict[str, deque[tuple[float, dict[TopicPartition, int]]]] = {}

    async def run(self, tenure: Tenure, deliver: Callable[[Progress], Awaitable[None]]) -> None:
        asked = -math.inf
        while True:
            now = time.monotonic()
            waiting = [shard for shard in tenure.shards if next(shard.overdue(now), None)]
            if waiting or now - asked > _IDLE_SECONDS:
                asked = now
                try:
                    for source in {s for shard in waiting for s in shard.sources if s in shard.roster.strays}:
                        await self._follow_hop(source)
                    await deliver(await self._look(tenure))
                except KafkaError as error:
                    if not (error.retriable or "Timeout" in type(error).__name__):
                        raise
            elif any(shard.provisional.changed for shard in tenure.shards):
                await deliver(Progress(tenure, {}, math.inf))
            # Under backlog thousands of joins are overdue, and going through them is not urgent.
            behind = any(shard.is_behind(now) for shard in waiting)
            await asyncio.sleep(_IDLE_SECONDS if behind else _TICK_SECONDS)

    async def _look(self, tenure: Tenure) -> Progress:
        # The time of the question, not of the answer: this process may be frozen in between.
        asked = time.monotonic()
        forwarded = dict(self._forwarded)
        ends = await self._observer.end_offsets(
            list(tenure.lanes) or [TopicPartition(self._topics.rekeyed, 0)]
        )
        self._vitals.note_contact()
        marks = {}
        for tp in tenure.lanes:
            if (position := position_now(self._member, tp)) is not None:
                marks[tp] = Mark(asked, ends[tp], forwarded), position
        if not tenure.in_flight and all(position >= mark.end for mark, position in marks.values()):
            self._vitals.last_progress = asked  # Having nothing to do is no stall.
        return Progress(tenure, marks, self._vitals.grace_until)

    async def _follow_hop(self, source: str) -> None:
        """Find the latest time up to which every worker has forwarded this source's stray records."""
        partitions = [TopicPartition(self._topics.of_source(source), n) for n in range(self._partitions)]
        marks = self._open_marks.setdefault(source, deque())
        if len(marks) < _MAX_OPEN_MARKS:
            marks.append((time.monotonic(), await self._observer.end_offsets(partitions)))
        commits = await group_offsets(self._member, partitions)
        done = {tp: forwarded_offset(commit) for tp, commit in commits.items()}
        while marks and all(done.get(tp, 0) >= end for tp, end in marks[0][1].items()):
            self._forwarded[source] = marks.popleft()[0]
