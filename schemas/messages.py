"""The messages that asrfuse reads and publishes. Times are seconds from the start of the call."""

from msgspec import Struct

SCHEMA_VERSION = 1


class Word(Struct, omit_defaults=True, gc=False):
    """One word as written. In a result, `confidence` is the probability that it is right."""

    word: str
    start: float | None = None
    end: float | None = None
    confidence: float | None = None


class Alternative(Struct, omit_defaults=True, gc=False):
    """One reading of an utterance. A higher `score` is better, at any scale."""

    text: str
    score: float | None = None
    confidence: float | None = None
    scores: dict[str, float] | None = None
    label: str | None = None
    words: list[Word] | None = None


class Hypothesis(Struct, omit_defaults=True, gc=False):
    """One recognizer's message for one utterance: alternatives best first, none for silence."""

    utterance_id: str
    system: str
    alternatives: list[Alternative]
    call_id: str | None = None
    speaker: str | None = None
    is_final: bool = True


class Audio(Struct, omit_defaults=True, gc=False):
    """An utterance's sound as WAV or FLAC bytes; `start` is the clip's place in the call."""

    utterance_id: str
    audio: bytes
    start: float = 0.0


class FusedResult(Struct, omit_defaults=True, kw_only=True, gc=False):
    """The fused transcript of one utterance."""

    schema: int
    utterance_id: str
    call_id: str | None = None
    speaker: str | None = None
    is_final: bool
    text: str
    confidence: float
    """The expected share of the words that are right."""
    sentence_confidence: float
    """The probability that the whole answer is right."""
    words: list[Word]
    systems: list[str]
    """The recognizers that voted."""
    missing: list[str]
    """The expected recognizers that sent nothing in time."""
    stages: list[str]
    skipped: dict[str, str]
    """Stages that were set up but did not run, each with its reason."""
    label: str | None = None
    rejected: bool | None = None
    revision: int | None = None
    model: str | None = None
