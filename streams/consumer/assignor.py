"""Shares out partition numbers, so that one worker has that number's partition of every topic."""

from collections.abc import Iterable, Mapping
from typing import Any

import msgpack
from aiokafka.coordinator.protocol import ConsumerProtocolMemberAssignment, ConsumerProtocolMemberMetadata


class AlignedAssignor:
    """Unlike Kafka's range assignor, it stays aligned while workers differ in their topics, and is sticky."""

    name = "asrfuse-aligned"

    def __init__(self, partitions: int) -> None:
        self._partitions = partitions
        self._owned: list[int] = []

    def metadata(self, topics: Iterable[str]) -> ConsumerProtocolMemberMetadata:
        return ConsumerProtocolMemberMetadata(0, list(topics), msgpack.packb(self._owned))

    def on_assignment(self, assignment: ConsumerProtocolMemberAssignment) -> None:
        self._owned = sorted({partition.partition for partition in assignment.partitions()})

    def assign(self, cluster: Any, members: Mapping[str, Any]) -> dict[str, ConsumerProtocolMemberAssignment]:
        owned = {member: msgpack.unpackb(metadata.user_data) for member, metadata in members.items()}
        return {
            member: ConsumerProtocolMemberAssignment(
                0, [(topic, numbers) for topic in members[member].subscription], b""
            )
            for member, numbers in share_out(self._partitions, owned).items()
        }


def share_out(partitions: int, owned: Mapping[str, list[int]]) -> dict[str, list[int]]:
    """Even shares, in which each member keeps as many of its numbers as it can."""
    members = sorted(owned, key=lambda member: (-len(owned[member]), member))
    least, extra = divmod(partitions, len(members))
    quotas = {member: least + (rank < extra) for rank, member in enumerate(members)}
    free = set(range(partitions))
    shares = {}
    for member in members:
        shares[member] = [number for number in owned[member] if number in free][: quotas[member]]
        free -= set(shares[member])
    rest = sorted(free, reverse=True)
    for member in members:
        shares[member] += [rest.pop() for _ in range(quotas[member] - len(shares[member]))]
    return shares
