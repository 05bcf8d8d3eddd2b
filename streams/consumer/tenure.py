"""The partitions that a worker owns between two rebalances, with all the state that goes with them."""

import asyncio
import math
import time
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

from aiokafka import TopicPartition

from ..join.deadline import Deadlines
from ..join.lane import Lane, Mark
from ..join.shard import Shard
from ..settings import WorkerSettings


class Tenure:
    """A rebalance ends it. What was unfinished then is read again from the committed offsets."""

    def __init__(self, shards: list[Shard], settings: WorkerSettings, partitions: int) -> None:
        self.shards = shards
        self.lanes: dict[TopicPartition, tuple[Shard, Lane]] = {}
        for shard in shards:
            for lane in shard.all_lanes:
                topic = settings.topics.of_source(lane.source) if lane.source else settings.topics.rekeyed
                self.lanes[TopicPartition(topic, shard.partition)] = shard, lane
        share = settings.join.max_pending_bytes // max(1, len(self.lanes))
        self.deadlines = Deadlines(share, partitions, takeover=2 * settings.session_timeout)
        self.reading = False
        """True from the end of recovery until the rebalance or the shutdown begins."""
        self.ended = False
        self.unjoined_polls = 0
        self._lease_until = -math.inf
        self._changed = asyncio.Event()

    @property
    def in_flight(self) -> int:
        return sum(shard.in_flight for shard in self.shards)

    @property
    def is_certain(self) -> bool:
        """Whether the group confirmed our membership too recently to have given our partitions away."""
        return not self.ended and time.monotonic() < self._lease_until

    def confirm(self, until: float) -> None:
        self._lease_until = until
        self.notify()

    def end(self) -> None:
        self.reading, self.ended = False, True
        self.notify()

    def notify(self) -> None:
        self._changed.set()

    async def wait_until(self, condition: Callable[[], bool]) -> bool:
        """True once the condition holds, or False once the tenure has ended."""
        while not (self.ended or condition()):
            self._changed.clear()
            await self._changed.wait()
        return not self.ended


@dataclass(slots=True)
class Poll:
    """Records for the join."""

    tenure: Tenure
    records: Mapping[TopicPartition, list[Any]]


@dataclass(slots=True)
class Progress:
    """Each lane's end and the consumer's position in it. It follows the polls that led to that position."""

    tenure: Tenure
    marks: Mapping[TopicPartition, tuple[Mark, int]]
    not_before: float
    """No deadline passes before this time."""
