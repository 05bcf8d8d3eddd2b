"""One member of the consumer group: starts a tenure at each assignment, and hands it over cleanly."""

import asyncio
import logging
import time
from collections.abc import Awaitable, Callable, Collection
from contextlib import suppress

from aiokafka import AIOKafkaConsumer, ConsumerRebalanceListener, TopicPartition

from ...errors import AsrfuseError
from ..context import Context
from ..join.published import Published
from ..join.shard import Shard
from .assignor import AlignedAssignor
from .commits import Committer
from .internals import close
from .probe import Probe
from .reader import Reader
from .recovery import recover
from .tenure import Poll, Progress, Tenure

log = logging.getLogger(__name__)

_DRAIN_SECONDS = 10.0
_LEAVE_SECONDS = 3.0


class Member(ConsumerRebalanceListener):
    def __init__(
        self,
        context: Context,
        deliver: Callable[[Poll | Progress], Awaitable[None]],
        flush: Callable[[], Awaitable[None]],
    ) -> None:
        settings = context.settings
        options = settings.connection.client_options() | {"isolation_level": "read_committed"}
        self._context = context
        self._deliver = deliver
        self._flush = flush
        self._consumer = AIOKafkaConsumer(
            **options,
            group_id=settings.group,
            enable_auto_commit=False,
            auto_offset_reset="none",
            partition_assignment_strategy=[AlignedAssignor(context.layout.partitions)],
            session_timeout_ms=round(1000 * settings.session_timeout),
            heartbeat_interval_ms=500,
            rebalance_timeout_ms=30_000,
            metadata_max_age_ms=30_000,
            fetch_max_bytes=8 * 2**20,
            max_partition_fetch_bytes=2**18,
        )
        self._observer = AIOKafkaConsumer(**options, request_timeout_ms=10_000)
        self._reader = Reader(self._consumer, context, deliver)
        self._tenure: Tenure | None = None
        self._committer: Committer | None = None
        self._serving: asyncio.Task[None] | None = None
        self._kept: dict[int, Published] = {}
        self._leaving = False

    async def run(self) -> None:
        """Join the group and read until cancelled."""
        context = self._context
        await self._observer.start()
        await self._consumer.start()
        topics = context.settings.topics
        self._consumer.subscribe([*map(topics.of_source, context.sources), topics.rekeyed], listener=self)
        await self._reader.run()

    async def leave(self) -> None:
        """Finish what is in flight, commit, and leave the group at once."""
        self._leaving = True
        await self._hand_over()
        closing = asyncio.gather(close(self._consumer), close(self._observer), return_exceptions=True)
        await asyncio.wait([closing], timeout=_LEAVE_SECONDS)

    async def on_partitions_revoked(self, revoked: Collection[TopicPartition]) -> None:
        await self._hand_over()

    async def on_partitions_assigned(self, assigned: Collection[TopicPartition]) -> None:
        context, settings = self._context, self._context.settings
        for tp in assigned:
            # Any position will do while it is paused. Without one, the consumer would look for its own.
            self._consumer.pause(tp)
            self._consumer.seek(tp, 0)
        if self._leaving:
            return
        numbers = sorted({tp.partition for tp in assigned})
        shards = []
        for number in numbers:
            published = self._kept.get(number) or Published(context.sources, settings.join.remember)
            shards.append(Shard(number, context.sources, settings.join, context.roster, published))
        self._kept = {}
        self._tenure = self._reader.tenure = Tenure(shards, settings, context.layout.partitions)
        self._serving = context.spawn(self._serve(self._tenure))
        context.metrics.rebalances.inc()

    async def _serve(self, tenure: Tenure) -> None:
        context, settings = self._context, self._context.settings
        self._check_partition_counts()
        await self._flush()  # A result of the last tenure must be in the log before that is read back.
        context.metrics.offset_resets.inc(await recover(tenure, self._consumer, settings))
        for tp, (_, lane) in tenure.lanes.items():
            self._consumer.seek(tp, lane.position)
            self._consumer.resume(tp)
        for shard in tenure.shards:
            shard.reading_since = time.monotonic()
        tenure.reading = context.vitals.assigned = True
        self._committer = Committer(self._consumer, tenure, settings.session_timeout)
        log.info("ready, with partitions %s", [shard.partition for shard in tenure.shards])
        probe = Probe(
            self._consumer, self._observer, settings.topics, context.layout.partitions, context.vitals
        )
        async with asyncio.TaskGroup() as tasks:
            tasks.create_task(self._committer.run())
            tasks.create_task(probe.run(tenure, self._deliver))

    async def _hand_over(self) -> None:
        tenure, committer, serving = self._tenure, self._committer, self._serving
        self._tenure = self._committer = self._serving = None
        if tenure is None or serving is None:
            return
        tenure.reading = self._context.vitals.assigned = False
        try:
            if committer and tenure.is_certain and not self._context.failure.done():
                with suppress(TimeoutError):
                    async with asyncio.timeout(_DRAIN_SECONDS):
                        await tenure.wait_until(lambda: not tenure.in_flight)
                        serving.cancel()
                        if await committer.commit(always=True):
                            # All that they list is acknowledged, so they need not be read back whole.
                            self._kept = {shard.partition: shard.published for shard in tenure.shards}
        finally:
            serving.cancel()
            tenure.end()
            self._context.metrics.forget_partitions()

    def _check_partition_counts(self) -> None:
        expected = self._context.layout.partitions
        for topic in self._consumer.subscription():
            if (count := len(self._consumer.partitions_for_topic(topic) or ())) > expected:
                raise AsrfuseError(
                    f"{topic} went from {expected} to {count} partitions. "
                    "Give every topic the same number, then start the workers again"
                )
