"""A stretch of a reference."""

from dataclasses import dataclass

from .markup import Item, first_reading


@dataclass(frozen=True, slots=True)
class Segment:
    """An utterance, or, with times, a part of the recording `utterance_id`."""

    utterance_id: str
    items: list[Item]
    call_id: str | None = None
    start: float | None = None
    end: float | None = None
    ignored: bool = False
    """Whatever a recognizer heard here is not scored."""
    has_markup: bool = False
    """Parentheses mark optional words, as they do only in NIST's formats."""

    @property
    def text(self) -> str:
        return " ".join(first_reading(self.items) if self.has_markup else map(str, self.items))
