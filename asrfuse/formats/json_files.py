"""JSON files: our messages and results line by line, or a vendor's response or stream of events."""

import codecs
from collections.abc import Iterator
from itertools import chain
from typing import Any

import msgspec

from ..schemas import MessageError, encode, to_hypothesis
from ..schemas.documents import parse_json_values
from ..schemas.limits import MAX_MESSAGE_BYTES
from ..schemas.messages import SCHEMA_VERSION, Id
from .ids import channel_letter
from .record import Record
from .textfile import TextFile


class _Envelope(msgspec.Struct, gc=False):
    """Enough of a message to file it. The process that fuses it decodes the rest."""

    utterance_id: Id
    system: Id
    is_final: bool = True


_read_envelope = msgspec.json.Decoder(_Envelope).decode


def read(file: TextFile) -> Iterator[Record]:
    recording = None
    for number, value in _values(file):
        if isinstance(value, Record):
            yield value
            continue
        try:
            if isinstance(value, dict) and is_ours(value):
                yield _our_record(value, number)
                continue
            if recording is None:
                from .vendors import Recording

                recording = Recording()
            recording.add(value)
        except MessageError as error:
            raise file.error(error, number) from None
    if recording is not None:
        try:
            channels = dict(recording.channels())
        except MessageError as error:
            raise file.error(error) from None
        for channel, hypothesis in channels.items():
            hypothesis.channel = None if channels.keys() == {0} else channel_letter(channel)
            # The file is all there is, so an interim end of the stream is as final as it gets.
            hypothesis.is_final = True
            hypothesis.speaker = None  # One vendor that missed a change of speaker must not label the whole.
            yield Record(None, None, encode(hypothesis), channel=hypothesis.channel, vendor=recording.vendor)


def is_ours(document: dict[str, Any]) -> bool:
    return "utterance_id" in document or "system" in document


def _values(file: TextFile) -> Iterator[tuple[int, Any]]:
    """Each JSON value with its line; a well-formed message on a line of its own comes as a Record."""
    lines = enumerate(file.byte_lines(), 1)
    one_per_line = False
    for number, line in lines:
        try:
            envelope = _read_envelope(line)
            if not line.isascii():
                line.decode()
        except (msgspec.MsgspecError, UnicodeError, RecursionError):
            pass
        else:
            one_per_line = True
            yield number, Record(envelope.utterance_id, envelope.system, line, number, envelope.is_final)
            continue
        text = file.decode(line.removeprefix(codecs.BOM_UTF8), number).strip().strip("\x1a")
        if not text or text.startswith(("#", "//", ";;")):
            continue
        try:
            values = [(number, value) for _, value in parse_json_values(text)]
        except MessageError as error:
            if one_per_line or "limit" in str(error):
                raise file.error(error, number) from None
            values = _spread_values(file, chain([(number, text.encode())], lines), number)
        one_per_line = True
        for start, value in values:
            is_list_of_ours = isinstance(value, list) and all(
                isinstance(v, dict) and is_ours(v) for v in value
            )
            yield from ((start, item) for item in (value if is_list_of_ours else [value]))


def _spread_values(file: TextFile, lines: Iterator[tuple[int, bytes]], first: int) -> list[tuple[int, Any]]:
    """Parse the rest of the file as values that run over several lines."""
    text = bytearray(b"\n" * (first - 1))
    for number, line in lines:
        if line.isascii():
            text += line
        elif text.find(b'"systeminfo"', 0, 100) >= 0:  # whisper.cpp prints tokens that hold half a character.
            text += line.decode(errors="replace").encode()
        else:
            text += file.decode(line, number).encode()
        text += b"\n"
        if len(text) > MAX_MESSAGE_BYTES:
            raise file.error(
                f"the JSON that starts here is over the limit of {MAX_MESSAGE_BYTES:,} bytes", first
            )
    try:
        return list(parse_json_values(text.decode()))
    except MessageError as error:
        raise file.error(error) from None


def _our_record(message: dict[str, Any], line: int) -> Record:
    """A recognizer's message, or a fused result, which is read as one more recognizer's."""
    if "alternatives" not in message and "text" in message:
        if isinstance(schema := message.get("schema"), int) and schema > SCHEMA_VERSION:
            raise MessageError(f"the result has schema {schema}; this asrfuse reads {SCHEMA_VERSION}")
        reading = {field: message.get(field) for field in ("text", "words", "confidence", "label")}
        if "sentence_confidence" in message:
            reading["scores"] = {"sentence_confidence": message["sentence_confidence"]}
        message = {**message, "alternatives": [reading]}
    hypothesis = to_hypothesis({"system": "-", **message})
    system = hypothesis.system if "system" in message else None
    return Record(hypothesis.utterance_id, system, encode(hypothesis), line, hypothesis.is_final)
