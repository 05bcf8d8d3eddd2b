import io

import numpy as np
import pytest
import soundfile
from hypothesis import given
from hypothesis import strategies as st

from asrfuse.audio import decoding
from asrfuse.audio.decoding import AudioError, Sound, decode_sound
from asrfuse.audio.pauses import cut_at_pauses


def tone(rate=8000, hertz=440, level=0.5, seconds=0.5):
    return (level * np.sin(2 * np.pi * hertz * np.arange(int(rate * seconds)) / rate)).astype(np.float32)


def encoded(samples, rate=8000, subtype="PCM_16", format="WAV"):
    buffer = io.BytesIO()
    soundfile.write(buffer, samples, rate, format=format, subtype=subtype)
    return buffer.getvalue()


@pytest.mark.parametrize("rate", [8000, 16000, 44100])
@pytest.mark.parametrize("subtype", ["ULAW", "ALAW", "PCM_U8", "PCM_16", "PCM_24", "FLOAT"])
def test_every_coding_gives_the_same_sound(subtype, rate):
    sound = decode_sound(encoded(tone(rate), rate, subtype))
    assert sound.rate == rate
    assert np.abs(sound.at_rate(16000).samples - tone(16000))[200:-200].max() < 0.03


def test_flac_round_trip_is_exact():
    sound = decode_sound(encoded(tone()))
    assert np.array_equal(decode_sound(sound.flac()).samples, sound.samples)


def test_stereo_gives_the_named_channel_or_else_the_loudest():
    quiet, loud = tone(level=0.1), tone(hertz=700)
    data = encoded(np.stack([quiet, loud], axis=1))
    assert np.allclose(decode_sound(data, 0).samples, quiet, atol=1e-4)
    assert np.allclose(decode_sound(data).samples, loud, atol=1e-4)
    with pytest.raises(AudioError, match="no such channel: asked for 2"):
        decode_sound(data, 2)


def test_a_mono_clip_serves_any_channel():
    assert decode_sound(encoded(tone()), 1).seconds == 0.5


def test_a_streamed_wav_with_no_length_in_its_header_is_read_whole():
    data = bytearray(encoded(tone()))
    data[4:8] = data[40:44] = b"\xff\xff\xff\xff"
    assert decode_sound(bytes(data)).seconds == 0.5


@pytest.mark.parametrize(
    "data",
    [
        b"",
        b"not audio",
        encoded(tone())[:20],
        encoded(np.full(100, np.nan), subtype="FLOAT"),
        encoded(tone(), rate=10),
        encoded(tone(seconds=3), format="FLAC")[:3000],
    ],
    ids=["empty", "text", "half a header", "nan", "rate", "cut flac"],
)
def test_damaged_audio_is_called_corrupt(data):
    with pytest.raises(AudioError) as raised:
        decode_sound(data)
    assert raised.value.reason == "corrupt audio"


@given(st.sampled_from(["WAV", "FLAC"]), st.dictionaries(st.integers(0, 90), st.integers(0, 255), max_size=4))
def test_a_damaged_header_gives_sound_or_an_audio_error(format, damage):
    data = bytearray(encoded(tone(), format=format))
    for place, value in damage.items():
        data[place] = value
    try:
        assert np.abs(decode_sound(bytes(data)).samples).max(initial=0) <= 1
    except AudioError as error:
        assert error.reason == "corrupt audio"


def test_a_small_file_cannot_unpack_without_limit(monkeypatch):
    monkeypatch.setattr(decoding, "MAX_SAMPLES", 1000)
    with pytest.raises(AudioError, match="audio too long"):
        decode_sound(encoded(np.zeros(8000), format="FLAC"))


@pytest.mark.parametrize("subtype", ["ULAW", "ALAW", "PCM_16"])
def test_an_idle_line_is_silent_and_a_faint_tone_is_not(subtype):
    assert decode_sound(encoded(np.zeros(8000), subtype=subtype)).is_silent
    assert decode_sound(encoded(np.zeros(0), subtype=subtype)).is_silent
    assert not decode_sound(encoded(tone(level=0.005), subtype=subtype)).is_silent


def test_a_long_recording_is_cut_in_its_pauses():
    burst = np.concatenate([tone(seconds=6), np.zeros(8000, np.float32)])
    pieces = cut_at_pauses(Sound(np.tile(burst, 6)[:-8000], 8000), 15)
    assert (pieces[0][0], pieces[-1][1]) == (0, 41)
    assert all(end - start <= 15 for start, end in pieces)
    assert [start for start, _ in pieces[1:]] == [end for _, end in pieces[:-1]]
    assert all(start % 7 >= 6 for start, _ in pieces[1:])
