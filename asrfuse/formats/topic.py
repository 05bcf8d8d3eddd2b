"""Records on an input topic."""

from ..schemas import Hypothesis, decode_hypothesis


def decode_record(data: bytes, key: str | None, system: str) -> list[Hypothesis]:
    """Decode one of our messages."""
    return [decode_hypothesis(data)]
