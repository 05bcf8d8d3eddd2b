"""Where the public corpora and the independent scorer are, and the named ensembles."""

import importlib.util
import os
import sys
from functools import cache
from pathlib import Path
from types import ModuleType

DATA = Path(os.environ.get("ASRFUSE_DATA") or Path(__file__).resolve().parents[2] / "shared" / "data")

ENSEMBLES = {
    "seven": [
        "rev-espnet",
        "rev-kaldi",
        "microsoft",
        "speechmatics",
        "amazon",
        "google",
        "kaldi-librispeech",
    ],
    "four": ["microsoft", "speechmatics", "amazon", "google"],
    "three": ["microsoft", "amazon", "google"],
    "pair": ["speechmatics", "amazon"],
    "unequal": ["rev-espnet", "google", "kaldi-librispeech"],
}


def split_folder(corpus: str, split: str) -> Path:
    folder = DATA / corpus / split
    if not folder.is_dir():
        sys.exit(f"skipped: {folder} is absent; set ASRFUSE_DATA to the folder of the corpora")
    return folder


def system_files(corpus: str, split: str, systems: list[str] | None = None) -> list[Path]:
    """The named systems' files in that order, or every system's by name."""
    folder = split_folder(corpus, split)
    return [folder / f"{name}.jsonl.gz" for name in systems] if systems else sorted(folder.glob("*.jsonl.gz"))


@cache
def yardstick() -> ModuleType:
    """The independent scorer that is distributed beside the corpora."""
    path = DATA.parent / "tools" / "yardstick.py"
    spec = importlib.util.spec_from_file_location("yardstick", path)
    if not path.is_file() or spec is None or spec.loader is None:
        sys.exit(f"skipped: the scorer {path} is absent")
    module = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    return module
