import json
import math

import msgpack
import pytest

from asrfuse.schemas import (
    Audio,
    MessageError,
    Word,
    decode_audio,
    decode_hypothesis,
    decode_result,
    encode,
    limits,
    to_hypothesis,
)

WAV = b"RIFF\x04\0\0\0WAVE"


@pytest.fixture(params=["json", "msgpack", "python"])
def decode(request):
    return {
        "json": lambda message: decode_hypothesis(json.dumps(message).encode()),
        "msgpack": lambda message: decode_hypothesis(msgpack.packb(message)),
        "python": to_hypothesis,
    }[request.param]


def message(words=None, **fields):
    return {
        "utterance_id": "u",
        "system": "a",
        "alternatives": [{"text": "secret", "words": words}],
        **fields,
    }


def with_confidences(*values):
    return message([{"word": "secret", "confidence": value} for value in values])


@pytest.mark.parametrize(
    ("given", "expected"),
    [
        (["0.5", None], [0.5, None]),
        (["93%", "0,5 %", 0.25], [0.93, 0.005, 0.25]),
        ([93, 1, 50], [0.93, 0.01, 0.5]),
        (["0,5", "NA", math.nan], [0.5, None, None]),
        ([1.0001, 0.5], [1, 0.5]),
    ],
)
def test_confidences_become_probabilities(given, expected, decode):
    assert [word.confidence for word in decode(with_confidences(*given)).alternatives[0].words] == expected


@pytest.mark.parametrize("given", [[-0.5], [250], [0.9, 0.8, 7], ["secret"], [True], ["120%"]])
def test_a_confidence_that_could_mean_anything_is_refused(given, decode):
    with pytest.raises(MessageError, match=r"alternatives\[0\].words\[\].confidence") as caught:
        decode(with_confidences(*given))
    assert "secret" not in str(caught.value)


@pytest.mark.parametrize(
    ("given", "expected"), [(math.nan, None), (math.inf, None), (-1, None), (-0.02, 0), ("1.5", 1.5)]
)
def test_times_are_finite_or_absent(given, expected, decode):
    hypothesis = decode(message([{"word": "a", "start": given, "end": 2}]))
    assert hypothesis.alternatives[0].words == [Word("a", expected, 2)]


def test_scores_that_are_not_finite_are_dropped(decode):
    alternatives = [{"text": "a", "score": -math.inf, "scores": {"am": math.nan, "lm": "-2"}}]
    [reading] = decode(message(alternatives=alternatives)).alternatives
    assert (reading.score, reading.scores) == (None, {"lm": -2})


def test_numbers_as_names_flags_as_text_and_unknown_fields(decode):
    hypothesis = decode(message(utterance_id=17, speaker=0, is_final="false", extra={"a": [1]}))
    assert (hypothesis.utterance_id, hypothesis.speaker, hypothesis.is_final) == ("17", "0", False)


@pytest.mark.parametrize(
    "fields",
    [
        {"utterance_id": "x" * (limits.MAX_NAME_LENGTH + 1)},
        {"alternatives": [{"text": ""}] * (limits.MAX_ALTERNATIVES + 1)},
        {"alternatives": [{"text": "a " * (limits.MAX_WORDS + 1)}]},
        {"alternatives": [{"text": "a" * (limits.MAX_CHARACTERS + 1)}]},
        {"alternatives": [{"text": "", "scores": {str(n): 0 for n in range(limits.MAX_SCORES + 1)}}]},
    ],
)
def test_a_message_over_a_limit_is_refused(fields, decode):
    with pytest.raises(MessageError, match="limit"):
        decode(message(**fields))


def test_a_message_at_the_limits_is_taken():
    alternatives = [{"text": "a " * limits.MAX_WORDS}] + [{"text": ""}] * (limits.MAX_ALTERNATIVES - 1)
    assert len(decode_hypothesis(msgpack.packb(message(alternatives=alternatives))).alternatives) == len(
        alternatives
    )


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (b"", "empty"),
        (b"secret", "neither JSON nor valid msgpack"),
        (b'{"utterance_id": "secret', "not valid JSON"),
        (b'{"utterance_id": "secret\xff"}', "not UTF-8"),
        (b'{"utterance_id": "\\ud800", "system": "a", "alternatives": []}', "not valid Unicode"),
        (b'{"utterance_id": "", "system": "a", "alternatives": []}', "utterance_id"),
        (b'{"a": ' + b"9" * 5000 + b"}", "thousands of digits"),
        (b"[" * 101 + b"]" * 101, "nested deeper"),
        (b'{"x":' + b"[" * 50_000, "nested deeper"),
        (b"\x91" * 50_000, "nested deeper"),
        (b"\xdd\xff\xff\xff\xff", "within the limits"),
        (b"[" + b"[]," * limits.MAX_CONTAINERS + b"[]]", "over the limit"),
        (b" " * (limits.MAX_MESSAGE_BYTES + 1), "over the limit"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_bytes_that_are_no_message(data, cause):
    with pytest.raises(MessageError, match=cause) as caught:
        decode_hypothesis(data)
    assert "secret" not in str(caught.value)


def test_json_may_start_with_a_mark_and_spaces():
    assert decode_hypothesis(b"\xef\xbb\xbf \n" + json.dumps(message()).encode()).utterance_id == "u"


@pytest.mark.parametrize("sound", [WAV, b"fLaC\0\0\0\x22"])
def test_bare_audio_takes_its_id_from_the_key(sound):
    assert decode_audio(sound, b"u1") == Audio("u1", sound)
    with pytest.raises(MessageError, match="key"):
        decode_audio(sound, None)


def test_audio_must_be_wav_or_flac():
    with pytest.raises(MessageError, match="neither WAV nor FLAC"):
        decode_audio(encode(Audio("u1", b"ID3")), "u1")


def test_a_result_of_a_later_schema_is_refused(request):
    saved = json.loads((request.path.parent / "fixtures" / "result-v1.json").read_text())
    with pytest.raises(MessageError, match="schema 2"):
        decode_result(json.dumps({**saved, "schema": 2}).encode())
