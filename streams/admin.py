"""Creates missing topics, and checks that the existing ones can be joined."""

import logging
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from dataclasses import dataclass

from kafka import KafkaAdminClient
from kafka.admin import ConfigResource, ConfigResourceType
from kafka.errors import KafkaError, TopicAlreadyExistsError, for_code

from ..errors import AsrfuseError
from .connection import Connection
from .reachability import require_broker
from .topics import DEFAULT_PARTITIONS, MAX_RECORD_BYTES, Topics

log = logging.getLogger(__name__)

_KAFKA_DEFAULT_RECORD_BYTES = 2**20
_TOPIC_SETTINGS = {
    # One clock for all recognizers, however wrong their own.
    "message.timestamp.type": "LogAppendTime",
    # The margin holds the headers of a record that is passed on.
    "max.message.bytes": str(MAX_RECORD_BYTES + 2**16),
}


@dataclass(frozen=True, slots=True)
class Layout:
    """The topics as the broker has them."""

    partitions: int
    record_bytes: dict[str, int]
    """The largest record that each topic takes."""


@contextmanager
def kafka_errors_reported(connection: Connection) -> Iterator[None]:
    """Turn kafka-python's errors into ours."""
    try:
        yield
    except KafkaError as error:
        raise AsrfuseError(f"Kafka at {connection}: {error}") from None


@contextmanager
def admin_client(connection: Connection) -> Iterator[KafkaAdminClient]:
    require_broker(connection)
    with kafka_errors_reported(connection):
        admin = KafkaAdminClient(**connection.client_options())
        try:
            yield admin
        finally:
            admin.close()


def ensure_topics(
    connection: Connection,
    topics: Topics,
    sources: Collection[str],
    partitions: int | None = None,
    replication: int | None = None,
) -> Layout:
    """Create the sources' topics and ours where they are missing, all with one partition count."""
    aligned = [*map(topics.of_source, sources), topics.rekeyed, topics.fused, topics.interim]
    names = [*aligned, topics.late, topics.dead_letter]
    with admin_client(connection) as admin:
        existing = set(admin.list_topics())
        partitions = _common_count(admin, [name for name in aligned if name in existing], partitions)
        if missing := [name for name in names if name not in existing]:
            _create(admin, missing, partitions, replication)
            # Another process may have created some of them at the same moment.
            _common_count(admin, aligned, partitions)
        return Layout(partitions, _record_limits(admin, names))


def _common_count(admin: KafkaAdminClient, names: list[str], wanted: int | None) -> int:
    described = admin.describe_topics(names) if names else []
    counts = {topic["name"]: len(topic["partitions"]) for topic in described}
    distinct = set(counts.values()) | ({wanted} if wanted else set())
    if len(distinct) > 1:
        found = ", ".join(f"{name} has {count}" for name, count in sorted(counts.items()))
        raise AsrfuseError(
            f"topics that are joined need the same number of partitions{f' ({wanted})' if wanted else ''}, "
            f"but {found}. Add partitions to the smaller ones, or use another --topic-prefix"
        )
    return distinct.pop() if distinct else DEFAULT_PARTITIONS


def _create(admin: KafkaAdminClient, names: list[str], partitions: int, replication: int | None) -> None:
    options = {
        "num_partitions": partitions,
        "replication_factor": replication or -1,
        "configs": _TOPIC_SETTINGS,
    }
    for topic in admin.create_topics(dict.fromkeys(names, options), raise_errors=False)["topics"]:
        if not topic["error_code"]:
            log.info("created topic %s with %d partitions", topic["name"], partitions)
        elif (error := for_code(topic["error_code"])) is not TopicAlreadyExistsError:
            raise AsrfuseError(
                f"cannot create topic {topic['name']}: {topic['error_message'] or error.__name__}"
            )
    admin.wait_for_topics(names, timeout_ms=60_000)


def _record_limits(admin: KafkaAdminClient, names: list[str]) -> dict[str, int]:
    """Each topic's limit, or Kafka's default where we may not see it."""
    resources = [ConfigResource(ConfigResourceType.TOPIC, name, ["max.message.bytes"]) for name in names]
    try:
        described = admin.describe_configs(resources, config_filter="all").get("topic", {})
    except KafkaError:
        described = {}
    settings = {name: described.get(name, {}).get("max.message.bytes", {}) for name in names}
    return {name: int(found.get("value") or _KAFKA_DEFAULT_RECORD_BYTES) for name, found in settings.items()}
