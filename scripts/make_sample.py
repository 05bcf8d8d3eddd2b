"""Rebuilds the bundled sample: speaks the written calls, and transcribes them with three recognizers.

pip install ".[neural]" piper-tts
python scripts/make_sample.py
"""

import shutil
import sys
import tempfile
from pathlib import Path

from make_sample_speech import over_the_phone, read_turns, speak

from asrfuse.cli import main as asrfuse

SCRIPTS = Path(__file__).resolve().parent
SAMPLE = SCRIPTS.parent / "asrfuse" / "sample"
ENGINES = {"whisper": ["--engine-model", "openai/whisper-tiny"], "wav2vec2": [], "pocketsphinx": []}
BUNDLED_CLIPS = "card-*-caller.flac"


def make_corpus(calls: Path, folder: Path) -> None:
    """Write audio/, reference.txt and one file of messages per recognizer."""
    turns = read_turns(calls)
    (folder / "audio").mkdir(parents=True, exist_ok=True)
    (folder / "reference.txt").write_text("".join(f"{t.utterance_id} {t.text}\n" for t in turns), "utf-8")
    clips = [folder / "audio" / f"{turn.utterance_id}.flac" for turn in turns]
    for turn, clip in zip(turns, clips, strict=True):
        clip.write_bytes(over_the_phone(speak(turn), turn.utterance_id).flac())
    for engine, options in ENGINES.items():
        arguments = ["--engine", engine, *options, "-o", str(folder / f"{engine}.jsonl")]
        arguments += ["--name-pattern", r"(?P<call_id>\w+)-\d+-(?P<speaker>\w+)"]
        if asrfuse(["transcribe", *map(str, clips), *arguments]):
            sys.exit(1)


def main() -> None:
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        make_corpus(SCRIPTS / "make_sample_calls.txt", folder)
        for file in [folder / "reference.txt", *folder.glob("*.jsonl")]:
            shutil.copy(file, SAMPLE)
        for clip in (folder / "audio").glob(BUNDLED_CLIPS):
            shutil.copy(clip, SAMPLE / "audio")


if __name__ == "__main__":
    main()
