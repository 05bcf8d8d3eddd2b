"""What every vendor's response comes down to: phrases, one after the other on each channel."""

import re
from collections.abc import Iterable
from dataclasses import dataclass

from ...schemas import Alternative, MessageError, Word
from ...text.scripts import is_unspaced


@dataclass(slots=True)
class Phrase:
    """No alternatives is silence. A later phrase of the same `turn` replaces this one."""

    alternatives: list[Alternative]
    channel: int = 0
    is_final: bool = True
    turn: str | None = None
    continues_word: bool = False
    """It starts with the punctuation of the phrase before."""


def reading(text: str | None, words: list[Word], confidence: float | None = None) -> Alternative:
    """Without `text`, the words spell it."""
    words = [word for word in words if word.word.strip()]
    for word in words:
        word.word = word.word.strip()
    spelled = " ".join(text.split()) if text else join_texts(word.word for word in words)
    return Alternative(spelled, confidence=confidence, words=words or None)


def join_texts(texts: Iterable[str]) -> str:
    """With spaces, except inside a script that has none."""
    parts: list[str] = []
    for text in filter(None, texts):
        if parts and not (is_unspaced(parts[-1][-1]) and is_unspaced(text[0])):
            parts.append(" ")
        parts.append(text)
    return "".join(parts)


def add_punctuation(words: list[Word], mark: str) -> None:
    """A mark belongs to the word before it; its own time and confidence mean nothing."""
    if words:
        words[-1].word += mark
    elif mark:
        words.append(Word(mark))


def extend_word(word: Word, piece: Word) -> None:
    """Add a later piece of the same word. The word is as doubtful as its most doubtful letters."""
    word.word += piece.word
    if any(character.isalnum() for character in piece.word):
        word.end = word.end if piece.end is None else piece.end
        word.confidence = min((c for c in (word.confidence, piece.confidence) if c is not None), default=None)


def with_speaker(words: list[Word], speaker: str | None) -> list[Word]:
    for word in words:
        word.speaker = word.speaker or speaker
    return words


def channel_number(label: str | None, first: int) -> int:
    """From a label such as `ch_0` or `2`, where the vendor counts from `first`."""
    digits = re.search(r"(?<!\d)\d{1,3}$", label or "", re.ASCII)
    return max(int(digits[0]) - first, 0) if digits else 0


def failure(status: str | None = None) -> MessageError:
    """The vendor's own text is left out, as it may quote anything."""
    named = f" (status {status})" if status and re.fullmatch(r"[A-Za-z_]{1,30}", status) else ""
    return MessageError(f"the response reports a failed or unfinished job{named}, not a transcript")
