"""Rebuilds the sample's model, from other synthetic calls than the sample's own.

    pip install ".[neural,svm]" piper-tts
    python scripts/make_sample_model.py [FOLDER]

FOLDER keeps the training calls, which are made only if they are not there yet.
"""

import sys
import tempfile
from pathlib import Path

from make_sample import ENGINES, SAMPLE, SCRIPTS, make_corpus

from asrfuse.cli import main as asrfuse

# These score without any extra, so that the demo runs on a plain install.
SOURCES = "hmm,segments,svm"


def main() -> int:
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(sys.argv[1] if sys.argv[1:] else scratch)
        files = [folder / f"{engine}.jsonl" for engine in ENGINES]
        if not all(file.exists() for file in files):
            make_corpus(SCRIPTS / "make_sample_training_calls.txt", folder)
        options = ["--reference", folder / "reference.txt", "--audio", folder / "audio", "--sources", SOURCES]
        options += ["--stages", "vote,linguistic,acoustic", "-o", SAMPLE / "sample.model"]
        # So few calls cannot show a gain beyond luck, and the demo is to show every stage at work.
        options.append("--keep-all-sources")
        return asrfuse(["train", *map(str, files + options)])


if __name__ == "__main__":
    sys.exit(main())
