"""Whisper: OpenAI's JSON, faster-whisper, WhisperX, whisper-timestamped, whisper.cpp, Transformers."""

import re

from ...schemas import Word
from ...schemas.documents import count_words
from ...schemas.repair import to_seconds
from ...text.scripts import is_unspaced
from ..times import spread_words
from .node import Node
from .phrase import Phrase, extend_word, reading, with_speaker

_SPECIAL_TOKEN = re.compile(r"\s*(\[_\w+\]|<\|.*\|>|\[\*\])")
"""whisper.cpp's markers, and whisper-timestamped's for a hesitation."""


def read(document: Node) -> list[Phrase] | None:
    if document.is_list("transcription"):
        return [_cpp_segment(segment) for segment in _parts(document, "transcription")] or [Phrase([])]
    if document.is_list("words") and isinstance(document.get("text"), str):
        return [_segment(document)]
    if document.is_list("segments") and (
        "text" in document.first("segments") or not document.get("segments")
    ):
        return [_segment(segment) for segment in _parts(document, "segments")] or [_segment(document)]
    if document.is_list("chunks") and "text" in document:
        words = [word for chunk in _parts(document, "chunks") for word in _chunk_words(chunk)]
        alternative = reading(document.text("text"), words)
        alternative.coarse_times = len(words) > len(document.get("chunks"))
        return [Phrase([alternative])]
    if all(field in document for field in ("text", "start", "end")):
        return [_segment(document)]
    event = document.label("type") or ""
    if event.endswith(("input_audio_transcription.completed", "transcript.text.done")):
        return [Phrase([reading(document.text("transcript", "text"), [])])]
    is_control = event.startswith(
        ("transcript.text.", "conversation.item.", "input_audio_buffer.", "transcription_session.")
    )
    return [] if is_control and not event.endswith(".failed") else None


def _parts(document: Node, key: str) -> list[Node]:
    """Their text is about to become timed words, which take many times the memory."""
    parts = document.children(key)
    count_words(" ".join(part.text("text") for part in parts))
    return parts


def _segment(segment: Node) -> Phrase:
    text = " ".join(word for word in segment.text("text").split() if word != "[*]")
    pieces = [node.word(node.text("word", "text")) for node in segment.children("words")]
    timed = _whole_words(pieces)
    words = timed or spread_words(text, segment.seconds("start"), segment.seconds("end"))
    alternative = reading(text, with_speaker(words, segment.label("speaker")))
    alternative.coarse_times = not timed and any(word.start is not None for word in words)
    scores = {name: segment.number(name) for name in ("avg_logprob", "no_speech_prob")}
    alternative.scores = {name: score for name, score in scores.items() if score is not None} or None
    return Phrase([alternative])


def _cpp_segment(segment: Node) -> Phrase:
    """Offsets are milliseconds. Tokens may split a character, and then only the segment's text is whole."""
    pieces = []
    for token in segment.children("tokens"):
        pieces.append(token.child("offsets").word(token.text("text"), "from", "to", 1000))
        pieces[-1].confidence = token.confidence("p")
    span = segment.child("offsets").word(segment.text("text"), "from", "to", 1000)
    words = _whole_words(pieces, are_tokens=True)
    spread = spread_words(span.word, span.start, span.end)
    if any("\ufffd" in word.word for word in words):
        words = []
    is_coarse = all(word.start is None for word in words)
    if is_coarse and len(words) != len(spread):
        words = spread
    elif is_coarse:
        for word, timed in zip(words, spread, strict=True):
            word.start, word.end = timed.start, timed.end
    alternative = reading(span.word, with_speaker(words, segment.label("speaker")))
    alternative.coarse_times = is_coarse
    return Phrase([alternative])


def _chunk_words(chunk: Node) -> list[Word]:
    times = chunk.get("timestamp") if chunk.is_list("timestamp") else []
    start, end = (to_seconds(time, "`$.chunks[].timestamp`") for time in [*times, None, None][:2])
    return spread_words(chunk.text("text"), start, end)


def _whole_words(pieces: list[Word], are_tokens: bool = False) -> list[Word]:
    """Where a leading space marks the start of a word, a piece without one continues the word before."""
    pieces = [piece for piece in pieces if piece.word and not _SPECIAL_TOKEN.fullmatch(piece.word[:100])]
    if not are_tokens and not any(piece.word.startswith(" ") for piece in pieces):
        return pieces
    words: list[Word] = []
    for piece in pieces:
        first = piece.word[0]
        if words and not first.isspace() and not (is_unspaced(first) and first.isalnum()):
            extend_word(words[-1], piece)
        else:
            words.append(piece)
    return words
