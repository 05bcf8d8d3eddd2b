"""Speaks written calls with the Piper voices, through a simulated telephone line."""

import io
import zlib
from dataclasses import dataclass
from functools import cache
from pathlib import Path

import numpy as np
import soundfile
from scipy.signal import butter, lfilter, sosfilt

from asrfuse.audio.decoding import Sound, decode_sound

VOICES = {
    "ljspeech": "en/en_US/ljspeech/medium/en_US-ljspeech-medium.onnx",
    "john": "en/en_US/john/medium/en_US-john-medium.onnx",
    "cori": "en/en_GB/cori/high/en_GB-cori-high.onnx",
}
RATE = 16000
SIGNAL_TO_NOISE_DB = 22
MARGIN_SECONDS = 0.25


@dataclass(frozen=True)
class Turn:
    utterance_id: str
    voice: str
    text: str


def read_turns(path: Path) -> list[Turn]:
    turns = []
    for line in path.read_text(encoding="utf-8").splitlines():
        if line.startswith("call "):
            _, call_id, agent, caller = line.split()
            voices, number = {"agent": agent, "caller": caller}, 0
        elif line and not line.startswith("#"):
            speaker, text = line.split(": ", 1)
            number += 1
            turns.append(Turn(f"{call_id}-{number:02}-{speaker}", voices[speaker], text))
    return turns


@cache
def _voice(name: str):
    import onnxruntime
    from huggingface_hub import hf_hub_download
    from piper import PiperVoice

    model, config = (hf_hub_download("rhasspy/piper-voices", VOICES[name] + end) for end in ("", ".json"))
    onnxruntime.set_seed(0)  # The voices draw random numbers.
    return PiperVoice.load(model, config)


def speak(turn: Turn) -> Sound:
    chunks = list(_voice(turn.voice).synthesize(turn.text))
    rate = chunks[0].sample_rate
    margin = np.zeros(int(MARGIN_SECONDS * rate), np.float32)
    parts = [part for chunk in chunks for part in (chunk.audio_float_array, margin)]
    return Sound(np.concatenate([margin, *parts]), rate)


def over_the_phone(sound: Sound, utterance_id: str) -> Sound:
    """Add room noise, keep a wideband line's 50-7000 Hz, and pass the result through mu-law."""
    band = butter(2, [50, 7000], "bandpass", fs=RATE, output="sos")
    speech = sosfilt(band, sound.at_rate(RATE).samples)
    white = np.random.default_rng(zlib.crc32(utterance_id.encode())).standard_normal(len(speech))
    noise = sosfilt(band, lfilter([1], [1, -0.9], white))
    mixed = speech + noise * speech.std() / noise.std() * 10 ** (-SIGNAL_TO_NOISE_DB / 20)
    line = io.BytesIO()
    soundfile.write(line, 0.5 * mixed / np.abs(mixed).max(), RATE, format="WAV", subtype="ULAW")
    return decode_sound(line.getvalue())
