"""Which reader serves which format."""

from collections.abc import Callable, Container, Iterator

from ..errors import AsrfuseError
from . import ctm, json_files, kaldi, plain, stm, subtitles, table, trn
from .detect import detect_format
from .record import Record
from .textfile import TextFile

READERS: dict[str, Callable[[TextFile], Iterator[Record]]] = {
    "json": json_files.read,
    "kaldi": kaldi.read,
    "txt": plain.read,
    "lines": plain.read_lines,
    "ctm": ctm.read,
    "stm": stm.read,
    "trn": trn.read,
    "srt": subtitles.read,
    "vtt": subtitles.read,
    "csv": table.read,
}


def choose_format(
    file: TextFile, wanted: str | None, known_ids: Container[object], in_folder: bool = False
) -> str:
    """`wanted` settles the files whose content could be taken two ways; JSON never can."""
    if wanted is None:
        return detect_format(file, known_ids, in_folder)
    if wanted not in READERS:
        raise AsrfuseError(f"{wanted!r} is not an input format: choose from {', '.join(READERS)}")
    return "json" if file.head()[:1] and file.head()[0].startswith('{"') else wanted
