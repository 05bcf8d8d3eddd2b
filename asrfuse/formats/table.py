"""CSV and TSV: a row per utterance and a column per system, or a row per message."""

import csv
import re
from collections.abc import Iterator
from itertools import chain, islice

from ..schemas import MessageError
from ..schemas.limits import MAX_CHARACTERS, MAX_WORDS
from ..schemas.repair import to_seconds
from .record import Record, phrases_record, text_record
from .textfile import TextFile
from .times import spread_words

DELIMITERS = "\t,;|"
_ROLES = {
    "id": r"(utterance|utt|segment|recording|clip|sample|audio|file)?_?id|utterance|utt|key",
    "file": r"(audio|wav)?_?(file)?_?(name|path)?|recording|clip",
    "call_id": r"call(_?id)?",
    "speaker": r"speaker(_?id)?",
    "system": r"system|recognizer|engine|model",
    "text": r"text|transcript(ion)?|hyp(othesis)?|prediction|sentence",
    "reference": r"(ref(erence)?|(ground_?)?truth|gold)(_text|_transcript)?",
    "start": r"start(_time)?",
    "end": r"end(_time)?",
    "other": r"duration|date|time(stamp)?|channel|lang(uage)?|notes?|comments?|index|unnamed:_\d+"
    r"|(.*_)?(wer|cer|conf(idence)?|score)",
}

Row = tuple[int, list[str]]


def role_of(heading: str) -> str | None:
    """What a column holds. None is a system's transcripts."""
    name = re.sub(r"[\s-]+", "_", heading.strip().strip('"').lower())
    return next((role for role, names in _ROLES.items() if name and re.fullmatch(names, name)), None)


def read(file: TextFile, *, as_reference: bool = False) -> Iterator[Record]:
    rows = _rows(file)
    header_line, header = next(rows, (0, []))
    if not header:
        return
    columns = {role: index for index, role in reversed(list(enumerate(map(role_of, header)))) if role}
    if columns.keys() == {"start", "end", "text"} and len(header) == 3:
        yield _whisper_recording(file, rows, columns)
        return
    first_rows = list(islice(rows, 50))
    id_column = _id_column(file, header_line, header, columns, first_rows)
    texts = _text_columns(file, header_line, header, columns, id_column, as_reference)
    for count, (number, cells) in enumerate(chain(first_rows, rows), 1):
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


def _rows(file: TextFile) -> Iterator[Row]:
    """The header, then the rows that hold anything. Titles and comments are passed over."""
    head = [line for line in file.head() if not line.startswith("#")][:20]
    delimiter = max(DELIMITERS, key=lambda candidate: _fitness(head, candidate))
    lines = (file.decode(line, number) + "\n" for number, line in enumerate(file.byte_lines(), 1))
    # Tab-separated files are rarely quoted, and a transcript may start with a quotation mark.
    cells_with_quotes = [cell for line in head for cell in line.split(delimiter) if cell.startswith('"')]
    unquoted = delimiter == "\t" and not any(cell.endswith('"') for cell in cells_with_quotes)
    csv.field_size_limit(max(csv.field_size_limit(), MAX_CHARACTERS))
    reader = csv.reader(
        lines, delimiter=delimiter, quotechar=None if unquoted else '"', skipinitialspace=True, strict=True
    )
    width, in_table = _usual_width(head, delimiter), False
    try:
        for row in reader:
            cells = [cell.strip().strip("\ufeff\u200b\x1a") for cell in row]
            filled = [cell for cell in cells if cell]
            if not filled or (cells[0].startswith("#") and len(filled) < max(width, 2)):
                continue
            is_header = len(filled) >= max(width - 1, min(width, 2)) or role_of(cells[0]) == "id"
            if in_table or is_header:
                in_table = True
                yield reader.line_num, cells
    except csv.Error as error:
        raise file.error(f"not a valid table: {error}", reader.line_num) from None


def _split(line: str, delimiter: str) -> list[str]:
    return re.sub(r'"[^"]*"', lambda quoted: quoted[0].replace(delimiter, " "), line).split(delimiter)


def _usual_width(head: list[str], delimiter: str) -> int:
    widths = [len(_split(line.rstrip(delimiter), delimiter)) for line in head] or [1]
    return max(widths, key=lambda width: (widths.count(width), width))


def _fitness(head: list[str], delimiter: str) -> tuple[bool, int]:
    """A delimiter fits if it sets off a known heading, and then if it cuts most lines alike."""
    rows = [cells for line in head if len(cells := _split(line, delimiter)) > 1]
    widths = [len(cells) for cells in rows]
    has_id = any(role_of(cells[0]) in ("id", "file", "start", "reference") for cells in rows[:4])
    return has_id, max(map(widths.count, widths), default=0)


def _id_column(
    file: TextFile, line: int, header: list[str], columns: dict[str, int], rows: list[Row]
) -> int | None:
    """None where the rows' numbers must serve."""
    for role in ("id", "file"):
        if role in columns:
            return columns[role]
    firsts = [cells[0] for _, cells in rows]
    if not all(re.fullmatch(r"\S*[\d_]\S*", cell) for cell in firsts):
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


def _whisper_recording(file: TextFile, rows: Iterator[Row], columns: dict[str, int]) -> Record:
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
