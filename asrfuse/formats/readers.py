"""Which reader serves which format."""

from collections.abc import Container, Iterator
from importlib import import_module

from ..errors import AsrfuseError
from .record import Record
from .textfile import TextFile

READERS = {
    "json": "json_files.read",
    "kaldi": "kaldi.read",
    "txt": "plain.read",
    "lines": "plain.read_lines",
    "ctm": "ctm.read",
    "stm": "stm.read",
    "trn": "trn.read",
    "srt": "subtitles.read",
    "vtt": "subtitles.read",
    "csv": "table.read",
}
"""By name, so that a run loads only the readers that it needs."""


def read_records(file: TextFile, kind: str) -> Iterator[Record]:
    module, function = READERS[kind].split(".")
    return getattr(import_module(f".{module}", __package__), function)(file)


def choose_format(
    file: TextFile, wanted: str | None, known_ids: Container[object], in_folder: bool = False
) -> str:
    """`wanted` settles the files whose content could be taken two ways; JSON never can."""
    if wanted is not None and wanted not in READERS:
        raise AsrfuseError(f"{wanted!r} is not an input format: choose from {', '.join(READERS)}")
    if file.starts_with(b'{"'):
        return "json"
    from .detect import detect_format

    kind = detect_format(file, known_ids, in_folder, quietly=wanted is not None)
    return kind if kind == "json" else wanted or kind
