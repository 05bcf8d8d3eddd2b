"""Passes records on to the rekeyed, late and dead-letter topics."""

from dataclasses import dataclass

from ..streams.consumer.tenure import Tenure
from ..streams.join.outcomes import Diversion
from ..streams.outbox import Outbox


@dataclass(slots=True)
class DivertAgent:
    outbox: Outbox

    async def __call__(self, event: tuple[Tenure, list[Diversion]]) -> None:
        tenure, diversions = event
        for diversion in diversions:
            await self.outbox.divert(tenure, diversion)
