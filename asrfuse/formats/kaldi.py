"""Kaldi text: `id words...` on each line."""

from collections.abc import Iterator

from ..schemas import FusedResult
from .ids import as_field
from .record import Record, text_record
from .textfile import TextFile

COMMENTS = (";;", "#")


def read(file: TextFile) -> Iterator[Record]:
    for number, line in file.lines():
        if line and not line.startswith(COMMENTS):
            utterance_id, *text = line.split(maxsplit=1)
            yield text_record(utterance_id, "".join(text), number)


def render(result: FusedResult) -> str:
    return " ".join([as_field(result.utterance_id), *result.text.split()]) + "\n"
