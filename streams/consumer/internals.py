"""Every use of aiokafka's private API. Its version is pinned, and the service's tests run all of this."""

from collections.abc import Collection
from typing import Any

from aiokafka import AIOKafkaConsumer, TopicPartition
from aiokafka.consumer import fetcher
from aiokafka.record.default_records import _DefaultRecordBatchPy
from aiokafka.record.memory_records import _MemoryRecordsPy
from aiokafka.structs import OffsetAndMetadata


def position_now(consumer: AIOKafkaConsumer, partition: TopicPartition) -> int | None:
    """The consumer's position without waiting for one, as `position` would."""
    state = consumer._subscription.subscription.assignment.state_value(partition)
    return state.position if state and state.has_valid_position else None


async def group_offsets(
    consumer: AIOKafkaConsumer, partitions: Collection[TopicPartition]
) -> dict[TopicPartition, OffsetAndMetadata]:
    """The group's commits with their metadata, in one request. `committed` gives one bare offset."""
    return await consumer._coordinator.fetch_committed_offsets(partitions)


def set_fetch_wait(consumer: AIOKafkaConsumer, min_bytes: int, max_wait_ms: int) -> None:
    """Change how long the broker gathers records for each fetch."""
    consumer._fetcher._fetch_min_bytes = min_bytes
    consumer._fetcher._fetch_max_wait_ms = max_wait_ms


async def close(consumer: AIOKafkaConsumer) -> None:
    """Leave the group and disconnect. With the broker away, `stop` may fail before it has disconnected."""
    try:
        await consumer.stop()
    finally:
        await consumer._client.close()


def tolerate_bad_header_names() -> None:
    """Decode batches in Python from now on.

    A broker takes a header whose name is not UTF-8. aiokafka's compiled decoder cannot get past one.
    """
    fetcher.MemoryRecords = _LenientRecords


class _LenientBytes(bytearray):
    def __getitem__(self, index: Any) -> Any:
        part = super().__getitem__(index)
        return _LenientBytes(part) if isinstance(index, slice) else part

    def decode(self, encoding: str = "utf-8", errors: str = "replace") -> str:
        return super().decode(encoding, errors)


class _LenientBatch(_DefaultRecordBatchPy):
    _buffer: bytearray

    def _maybe_uncompress(self) -> None:
        super()._maybe_uncompress()
        self._buffer = _LenientBytes(self._buffer)


class _LenientRecords(_MemoryRecordsPy):
    def next_batch(self) -> Any:
        data = self._next_slice
        batch = super().next_batch()
        return _LenientBatch(data) if batch and data[self.MAGIC_OFFSET] >= 2 else batch
