"""Messages saved by the first release must always decode to the same values."""

import json
from importlib.resources import files
from pathlib import Path

import msgpack
import pytest

from asrfuse.schemas import (
    Alternative,
    Audio,
    FusedResult,
    Hypothesis,
    Word,
    decode_audio,
    decode_hypothesis,
    decode_result,
    encode,
    json_schema,
)

FIXTURES = Path(__file__).parent / "fixtures"
WORDS = [Word("Cancel", 3.1, 3.5, 0.98), Word("my"), Word("order.")]
BEST = Alternative("Cancel my order.", -1.9, 0.93, {"am": -210.4}, "cancel", WORDS)
STORED = {
    "hypothesis": (
        decode_hypothesis,
        Hypothesis("c17-0042", "deepgram", [BEST, Alternative("Cancel my border.", -4.2)], "c17", "caller"),
    ),
    "audio": (decode_audio, Audio("c17-0042", b"RIFF\x04\0\0\0WAVE", 3.0, 1)),
    "result": (
        decode_result,
        FusedResult(
            schema=1,
            utterance_id="c17-0042",
            call_id="c17",
            speaker="caller",
            is_final=True,
            text="Cancel.",
            confidence=0.96,
            sentence_confidence=0.9,
            words=[Word("Cancel.", 3.1, 3.5, 0.99)],
            systems=["aws", "deepgram"],
            missing=["whisper"],
            stages=["vote"],
            skipped={"acoustic": "no audio"},
        ),
    ),
}


@pytest.mark.parametrize("suffix", ["msgpack", "json"])
@pytest.mark.parametrize("kind", STORED)
def test_a_saved_message_decodes(kind, suffix):
    decode, expected = STORED[kind]
    assert decode((FIXTURES / f"{kind}-v1.{suffix}").read_bytes()) == expected


@pytest.mark.parametrize("kind", STORED)
def test_another_msgpack_library_reads_what_is_written(kind):
    saved = (FIXTURES / f"{kind}-v1.msgpack").read_bytes()
    assert msgpack.unpackb(encode(STORED[kind][1])) == msgpack.unpackb(saved)


@pytest.mark.parametrize("name", json_schema.FILES)
def test_the_schema_files_are_current(name):
    shipped = files("asrfuse.schemas").joinpath(name).read_text(encoding="utf-8")
    assert shipped == json_schema.render(json_schema.FILES[name]), "run python -m asrfuse.schemas.json_schema"


@pytest.mark.parametrize("kind", STORED)
def test_the_schema_files_accept_the_messages_and_not_others(kind):
    jsonschema = pytest.importorskip("jsonschema")
    schema = json.loads(files("asrfuse.schemas").joinpath(f"{kind}.schema.json").read_text(encoding="utf-8"))
    validator = jsonschema.Draft202012Validator(schema)
    message = json.loads((FIXTURES / f"{kind}-v1.json").read_text())
    assert validator.is_valid(message)
    assert not validator.is_valid({**message, "utterance_id": None})
