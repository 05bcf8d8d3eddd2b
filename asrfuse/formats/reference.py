"""References: what was really said."""

from collections.abc import Collection, Iterator
from dataclasses import dataclass
from functools import cached_property

from ..errors import AsrfuseError
from . import stm, table, trn
from .catalog import StoredMessage
from .ids import UNNAMED, name_channels
from .readers import choose_format, read_records
from .segment import Segment
from .sources import Source, StrPath, find_sources, stem_of
from .textfile import TextFile


@dataclass(frozen=True)
class Reference:
    """Segments in the file's order. Only STM has several for one id."""

    segments: list[Segment]

    @property
    def has_markup(self) -> bool:
        return self.segments[0].has_markup

    @cached_property
    def by_id(self) -> dict[str, list[Segment]]:
        grouped: dict[str, list[Segment]] = {}
        for segment in self.segments:
            grouped.setdefault(segment.utterance_id, []).append(segment)
        return grouped

    def texts(self) -> dict[str, str]:
        return {key: " ".join(s.text for s in segments if s.items) for key, segments in self.by_id.items()}


def read_reference(
    path: StrPath,
    *,
    encoding: str | None = None,
    input_format: str | None = None,
    known_ids: Collection[str] = (),
) -> dict[str, str]:
    """Return each utterance's text, from a file in any supported format or a folder of recordings.

    An STM gives one text for each channel of a recording, with the first reading of each alternation.
    `known_ids`, those of the recognizers' files, name the recording of a reference that carries no ids.
    """
    return load_reference(path, encoding=encoding, input_format=input_format, known_ids=known_ids).texts()


def load_reference(
    path: StrPath,
    *,
    encoding: str | None = None,
    input_format: str | None = None,
    known_ids: Collection[str] = (),
) -> Reference:
    """Read a reference with its times and markup."""
    known = set(known_ids)
    segments: list[Segment] = []
    seen: dict[str, Segment] = {}
    for source in find_sources([path]):
        file = TextFile(source.path, encoding)
        kind = choose_format(file, input_format, known, source.folder is not None)
        if kind == "stm":
            segments += stm.read_segments(file, known)
            continue
        for line, segment in (
            trn.read_segments(file) if kind == "trn" else _segments(file, kind, source, known)
        ):
            first = seen.setdefault(segment.utterance_id, segment)
            if first is segment:
                segments.append(segment)
            elif first.items != segment.items:
                raise file.error(f"a second, different reference for {segment.utterance_id!r}", line)
    if not segments:
        raise AsrfuseError(f"{path}: the reference is empty")
    return Reference(segments)


def _segments(file: TextFile, kind: str, source: Source, known: set[str]) -> Iterator[tuple[int, Segment]]:
    records = list(table.read(file, as_reference=True) if kind == "csv" else read_records(file, kind))
    keys = [(record.utterance_id or _recording(source, known), record.channel) for record in records]
    for record, name in zip(records, name_channels(keys, known), strict=True):
        hypothesis = StoredMessage(name, "reference", record.data, file.path, record.line).decode()
        text = hypothesis.alternatives[0].text if hypothesis.alternatives else ""
        yield record.line, Segment(name, list(text.split()), hypothesis.call_id)


def _recording(source: Source, known: set[str]) -> str:
    stem = stem_of(source.path)
    if source.folder:
        return (source.path.parent.relative_to(source.folder) / stem).as_posix()
    return stem if stem in known else next(iter(known)) if len(known) == 1 else UNNAMED
