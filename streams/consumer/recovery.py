"""Prepares newly assigned partitions: where to read from, and what is already published."""

import asyncio
import logging
from collections.abc import AsyncIterator, Mapping
from typing import Any

from aiokafka import AIOKafkaConsumer, TopicPartition

from ..join.provisional import REMEMBERED_REVISIONS, REVISION_HEADER
from ..settings import WorkerSettings
from .internals import close, group_offsets
from .tenure import Tenure

log = logging.getLogger(__name__)


async def recover(tenure: Tenure, member: AIOKafkaConsumer, settings: WorkerSettings) -> int:
    """Set each lane's position and fill each shard's memory. Return how many commits were out of range."""
    if not tenure.shards:
        return 0
    topics = settings.topics
    results = {TopicPartition(topics.fused, shard.partition): shard for shard in tenure.shards}
    interims = {TopicPartition(topics.interim, shard.partition): shard for shard in tenure.shards}
    committed = await group_offsets(member, list(tenure.lanes))
    reader = AIOKafkaConsumer(**settings.connection.client_options(), fetch_max_wait_ms=20, check_crcs=False)
    try:
        await reader.start()
        everything = [*tenure.lanes, *results, *interims]
        firsts, ends = await reader.beginning_offsets(everything), await reader.end_offsets(everything)
        starts = {tp: ends[tp] - REMEMBERED_REVISIONS for tp in interims}
        for tp, shard in results.items():
            starts[tp] = max(shard.published.next_offset, ends[tp] - shard.published.capacity)
            shard.published.next_offset = ends[tp]
        spans = {tp: range(max(start, firsts[tp]), ends[tp]) for tp, start in starts.items()}
        async for tp, records in _read(reader, spans):
            for record in records:
                if record.key and tp in results:
                    results[tp].published.restore(record.key, record.headers)
                elif record.key and (revision := dict(record.headers).get(REVISION_HEADER) or b"").isdigit():
                    interims[tp].provisional.note_revision(record.key.decode(errors="replace"), int(revision))
    finally:
        await asyncio.gather(close(reader), return_exceptions=True)
    resets = 0
    for tp, (_, lane) in tenure.lanes.items():
        lane.position = committed[tp].offset if tp in committed else firsts[tp]
        if not firsts[tp] <= lane.position <= ends[tp]:
            report_reset(tp, lane.position)
            lane.position = firsts[tp]
            resets += 1
    return resets


def report_reset(partition: TopicPartition, offset: int) -> None:
    log.warning("%s[%d] no longer has offset %d: reading from its oldest record", *partition, offset)


async def _read(
    reader: AIOKafkaConsumer, spans: Mapping[TopicPartition, range]
) -> AsyncIterator[tuple[TopicPartition, list[Any]]]:
    unread = {tp: span for tp, span in spans.items() if span}
    if unread:
        reader.assign(list(unread))
    for tp, span in unread.items():
        reader.seek(tp, span.start)
    while unread:
        for tp, records in (await reader.getmany(timeout_ms=200)).items():
            yield tp, records
        unread = {tp: span for tp, span in unread.items() if await reader.position(tp) < span.stop}
