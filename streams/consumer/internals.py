"""Every use of aiokafka's private API. Its version is pinned, and the service's tests run all of this."""

from collections.abc import Collection

from aiokafka import AIOKafkaConsumer, TopicPartition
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
