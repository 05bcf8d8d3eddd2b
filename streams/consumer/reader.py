"""Fetches records for the join, no faster than their results leave."""

import time
from collections.abc import Awaitable, Callable

from aiokafka import AIOKafkaConsumer
from aiokafka.errors import KafkaError, OffsetOutOfRangeError

from ..context import Context
from .internals import set_fetch_wait, tolerate_bad_header_names
from .recovery import report_reset
from .tenure import Poll, Tenure

_MAX_IN_FLIGHT = 512
_MAX_POLL_RECORDS = 500

# A fetch costs more than fusing a short utterance does, so in steady traffic the broker gathers
# records for a few milliseconds. In light traffic it answers at the first record.
_GATHER_MS = 8
_GATHER_BYTES = 2**16
_IDLE_WAIT_MS = 100
_STEADY_SECONDS = 0.03


class Reader:
    def __init__(
        self, consumer: AIOKafkaConsumer, context: Context, deliver: Callable[[Poll], Awaitable[None]]
    ) -> None:
        self.tenure: Tenure | None = None
        self._consumer = consumer
        self._context = context
        self._deliver = deliver

    async def run(self) -> None:
        last_poll = 0.0
        while True:
            if self.tenure:
                await self._make_room(self.tenure)
            try:
                records = await self._consumer.getmany(
                    timeout_ms=_IDLE_WAIT_MS, max_records=_MAX_POLL_RECORDS
                )
            except OffsetOutOfRangeError as error:
                for partition, offset in error.args[0].items():
                    report_reset(partition, offset)
                    self._context.metrics.offset_resets.inc()
                    await self._consumer.seek_to_beginning(partition)
                continue
            except UnicodeDecodeError:
                # The poll's other records went with it, so reading must start again from the commits.
                tolerate_bad_header_names()
                raise KafkaError("a record's header has a name that is not UTF-8") from None
            now = time.monotonic()
            if records and now - last_poll < _STEADY_SECONDS:
                set_fetch_wait(self._consumer, _GATHER_BYTES, _GATHER_MS)
            else:
                set_fetch_wait(self._consumer, 1, _IDLE_WAIT_MS)
            if records and self.tenure and self.tenure.reading:
                last_poll = now
                self.tenure.unjoined_polls += 1
                # Nothing may suspend between the poll and its delivery, or a `Progress` could overtake it.
                await self._deliver(Poll(self.tenure, records))

    async def _make_room(self, tenure: Tenure) -> None:
        """Wait for the pipeline, then pause the lanes that are full and resume those that no longer are."""
        await tenure.wait_until(lambda: not tenure.unjoined_polls and tenure.in_flight < _MAX_IN_FLIGHT)
        if tenure.reading:
            for partition, (shard, lane) in tenure.lanes.items():
                if lane.paused != (lane.held_bytes > 0 and tenure.deadlines.is_full(shard, lane)):
                    lane.paused = not lane.paused
                    (self._consumer.pause if lane.paused else self._consumer.resume)(partition)
