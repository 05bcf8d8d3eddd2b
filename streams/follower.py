"""Reads whole topics without a consumer group, so that watching disturbs nothing."""

from collections.abc import Iterable
from typing import Any, Self

from kafka import KafkaConsumer, TopicPartition

from .admin import kafka_errors_reported
from .connection import Connection
from .reachability import require_broker


class Follower:
    def __init__(self, connection: Connection) -> None:
        require_broker(connection)
        self.topics: set[str] = set()
        self._connection = connection
        self._ends: dict[TopicPartition, int] = {}
        with kafka_errors_reported(connection):
            self._consumer = KafkaConsumer(
                **connection.client_options(),
                enable_auto_commit=False,
                allow_auto_create_topics=False,
                auto_offset_reset="earliest",
                isolation_level="read_committed",
                fetch_max_wait_ms=200,
                reconnect_backoff_max_ms=1000,
            )

    def existing_topics(self) -> set[str]:
        with kafka_errors_reported(self._connection):
            return set(self._consumer.topics())

    def follow(self, topics: Iterable[str], last: int | None) -> None:
        """Add existing topics, from the `last` records of each partition or, with None, from the start."""
        consumer = self._consumer
        if not (added := set(topics) - self.topics):
            return
        with kafka_errors_reported(self._connection):
            new = [TopicPartition(topic, n) for topic in added for n in consumer.partitions_for_topic(topic)]
            starts = {tp: consumer.position(tp) for tp in self._ends}
            consumer.assign([*starts, *new])
            firsts, ends = consumer.beginning_offsets(new), consumer.end_offsets(new)
            starts |= {tp: firsts[tp] if last is None else max(firsts[tp], ends[tp] - last) for tp in new}
            for partition, offset in starts.items():
                consumer.seek(partition, offset)
        self._ends |= ends
        self.topics |= added

    def poll(self, seconds: float = 0.2) -> list[Any]:
        """The records that have come, oldest first."""
        with kafka_errors_reported(self._connection):
            batches = self._consumer.poll(timeout_ms=round(1000 * seconds), max_records=2000)
        return sorted((record for batch in batches.values() for record in batch), key=_time_of)

    def catch_up(self) -> list[Any]:
        """Every record up to where the partitions ended when they were added, oldest first."""
        records = []
        with kafka_errors_reported(self._connection):
            while any(self._consumer.position(tp) < end for tp, end in self._ends.items()):
                records += self.poll()
        return sorted(records, key=_time_of)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self._consumer.close()


def _time_of(record: Any) -> int:
    return record.timestamp
