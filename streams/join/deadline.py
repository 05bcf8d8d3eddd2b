"""Decides when to stop waiting for a system, and which lanes to stop reading.

The worker's clock alone would turn every backlog into false partial results. So an overdue utterance is
released only on evidence that no message of it, sent in time, is still unread.
"""

import math

from .lane import Lane
from .outcomes import Outcomes
from .pending import Pending
from .shard import Shard

_CAUGHT_UP_SECONDS = 1.5


class Deadlines:
    def __init__(self, share: int, partitions: int, takeover: float) -> None:
        """`share` is the bytes that one lane may hold; `takeover`, the seconds to replace a dead worker."""
        self._share = share
        self._partitions = partitions
        self._takeover = takeover

    def is_full(self, shard: Shard, lane: Lane) -> bool:
        """A full lane is ahead of the others, and waits in Kafka until they catch up."""
        limit: float = self._share
        if lane.source is None:
            limit *= len(shard.all_lanes)
        elif lane.source in shard.roster.strays:
            limit /= self._partitions  # For each record that stays, one goes to every other partition.
        return lane.held_bytes >= limit

    def expire(self, shard: Shard, now: float, not_before: float, out: Outcomes) -> None:
        """Release the overdue utterances that have nothing more to wait for."""
        if now < not_before:
            return
        blocked = False
        for pending in list(shard.overdue(now)):
            due = max(pending.due, not_before)
            missing = shard.missing(pending)
            if all(_is_exhausted(shard, source, due, pending.log_due) for source in missing):
                self._give_up(shard, pending, now, out)
            elif shard.released - pending.turn > shard.published.capacity // 2:
                # Its offsets hold back the commit. A replay from there must not outreach the memory.
                out.forced += 1
                self._give_up(shard, pending, now, out)
            else:
                blocked = True
        if blocked and _is_stuck(shard, now):
            self._break_stalemate(shard, now, out)
        else:
            shard.stuck_since = None

    def _break_stalemate(self, shard: Shard, now: float, out: Outcomes) -> None:
        """Full lanes wait for each other. Give up the oldest utterances until one of them has room."""
        if shard.stuck_since is None:
            shard.stuck_since = now
        patience = shard.settings.deadline + (self._takeover if shard.roster.strays else 0)
        oldest_first = sorted(shard.pending.values(), key=lambda pending: pending.age_rank(shard.lanes))
        if now - shard.stuck_since < patience:
            # A system that was away for part of a backlog brings one stalemate after another.
            oldest_first = _passed_over(shard, oldest_first) if now - shard.forced_at < patience else []
        full = {lane: lane.held_bytes for lane in shard.all_lanes if lane.paused}
        for pending in oldest_first:
            if items := [item for item in pending.inputs.values() if item.lane in full]:
                out.forced += 1
                shard.forced_at = now
                self._give_up(shard, pending, now, out)
                for item in items:
                    full[item.lane] -= item.size
                if any(left <= lane.held_bytes * 3 // 4 for lane, left in full.items()):
                    return

    @staticmethod
    def _give_up(shard: Shard, pending: Pending, now: float, out: Outcomes) -> None:
        if pending.started is not None:
            for source in shard.missing(pending):
                shard.roster.missed(source, now)
        shard.release(pending, now, out)


def _is_exhausted(shard: Shard, source: str, due: float, log_due: float) -> bool:
    """Whether all that the source sent before the deadline has been read."""
    lane, hop, strays = shard.lanes[source], shard.rekeyed.read, shard.roster.strays
    if source in strays:
        return lane.read.time >= due and hop.forwarded.get(source, -math.inf) >= due
    # Until the rekeyed topic is read, a new worker cannot know which sources stray.
    return (lane.read.time >= due or lane.log_time > log_due) and (bool(strays) or hop.time >= due)


def _passed_over(shard: Shard, oldest_first: list[Pending]) -> list[Pending]:
    """The oldest utterances, if the systems that they lack have all gone on to later ones."""
    lacking = shard.missing(oldest_first[0]) if oldest_first else []
    firsts = [next((n for n, p in enumerate(oldest_first) if source in p.inputs), 0) for source in lacking]
    return oldest_first[: min(firsts, default=0)]


def _is_stuck(shard: Shard, now: float) -> bool:
    reading = [lane for lane in shard.all_lanes if not lane.paused]
    return (
        not shard.in_flight
        and len(reading) < len(shard.all_lanes)
        and all(now - lane.read.time < _CAUGHT_UP_SECONDS for lane in reading)
    )
