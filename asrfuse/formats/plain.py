"""Plain text: one recording in a file, or one utterance on each line."""

from collections.abc import Iterator

from ..schemas import FusedResult
from ..schemas.limits import MAX_CHARACTERS
from .record import Record, text_record
from .textfile import TextFile


def read(file: TextFile) -> Iterator[Record]:
    lines, size = [], 0
    for number, line in file.lines():
        size += len(line) + 1
        if size > MAX_CHARACTERS:
            raise file.error(f"one recording is over the limit of {MAX_CHARACTERS:,} characters", number)
        if line:
            lines.append(line)
    yield text_record(None, " ".join(lines))


def read_lines(file: TextFile) -> Iterator[Record]:
    """The line's number is its id, and a blank line is silence."""
    for number, line in file.lines():
        yield text_record(str(number), line, number)


def render(result: FusedResult) -> str:
    return " ".join(result.text.split()) + "\n"
