"""CSV and TSV: a row per utterance and a column per system, or a row per message."""

import logging
import re
from collections.abc import Iterator

from ..schemas import MessageError
from ..schemas.limits import MAX_WORDS
from ..schemas.repair import to_seconds
from .delimited import Row, read_rows
from .headings import role_of
from .record import Record, phrases_record, text_record
from .textfile import TextFile
from .times import spread_words

_log = logging.getLogger(__name__)


def read(file: TextFile, *, as_reference: bool = False) -> Iterator[Record]:
    (header_line, header), *rows = read_rows(file) or [(0, [])]
    if not header:
        return
    columns = {role: index for index, role in reversed(list(enumerate(map(role_of, header)))) if role}
    if columns.keys() == {"start", "end", "text"} and len(header) == 3:
        yield _whisper_recording(file, rows, columns)
        return
    id_column = _id_column(file, header_line, header, columns, rows)
    texts = _text_columns(file, header_line, header, columns, id_column, as_reference)
    for index in [index for index in texts if not any(any(cells[index : index + 1]) for _, cells in rows)]:
        if rows and len(texts) > 1:
            _log.warning("%s: the column %r is empty, and has no vote", file.path, texts.pop(index))
    for count, (number, cells) in enumerate(rows, 1):
        if [cell.lower() for cell in cells] == [heading.lower() for heading in header]:
            continue
        if any(cells[len(header) :]) or len(cells) <= (id_column or 0):
            cause = (
                f"{len(cells)} cells under {len(header)} headings; text that holds the separator needs quotes"
            )
            raise file.error(cause, number)
        named = {role: cells[index] or None for role, index in columns.items() if index < len(cells)}
        utterance_id = str(count) if id_column is None else cells[id_column]
        if not utterance_id:
            raise file.error("the row has no id", number)
        for index, system in texts.items():
            if index < len(cells):
                yield text_record(
                    utterance_id,
                    " ".join(cells[index].split()),
                    number,
                    system=system or (None if as_reference else named.get("system")),
                    call_id=named.get("call_id"),
                    speaker=named.get("speaker"),
                )


def _id_column(
    file: TextFile, line: int, header: list[str], columns: dict[str, int], rows: list[Row]
) -> int | None:
    """None where the rows' numbers must serve."""
    for role in ("id", "file"):
        if role in columns:
            return columns[role]
    firsts = [cells[0] for _, cells in rows]
    if not all(re.fullmatch(r"(?=.*[\d_])\S+", cell) for cell in firsts):
        return None
    if re.search(r"\d", header[0]) or (role_of(header[0]) is None and header[0] and len(header) < 2):
        raise file.error("the first row must name the columns, as in: id,aws,google", line)
    return 0 if role_of(header[0]) in (None, "call_id", "other") else None


def _text_columns(
    file: TextFile,
    line: int,
    header: list[str],
    columns: dict[str, int],
    id_column: int | None,
    reference: bool,
) -> dict[int, str | None]:
    """The columns to read, each with its system's name if the heading gives it."""
    if reference and "reference" in columns:
        return {columns["reference"]: None}
    roles = {index: role_of(name) for index, name in enumerate(header) if name and index != id_column}
    texts: dict[int, str | None] = {i: header[i] for i, role in roles.items() if role in (None, "text")}
    if "text" in columns and ("system" in columns or len(texts) == 1):
        return {columns["text"]: None}
    if not texts or (reference and len(texts) > 1):
        raise file.error(f"no column is headed {'`reference`' if reference else 'with a system'}", line)
    if len(set(texts.values())) < len(texts):
        raise file.error("two columns have the same heading", line)
    return texts


def _whisper_recording(file: TextFile, rows: list[Row], columns: dict[str, int]) -> Record:
    """Whisper's TSV: the phrases of one recording, timed in whole milliseconds."""
    words = []
    for number, cells in rows:
        start, end, text = ([*cells, "", ""][columns[role]] for role in ("start", "end", "text"))
        scale = 1000 if start.isdecimal() and end.isdecimal() else 1
        try:
            times = [to_seconds(value, "a time") for value in (start, end)]
        except MessageError as error:
            raise file.error(error, number) from None
        words += spread_words(text, *(None if time is None else time / scale for time in times))
        if len(words) > MAX_WORDS:
            raise file.error(f"one recording is over the limit of {MAX_WORDS:,} words", number)
    return phrases_record(words)
