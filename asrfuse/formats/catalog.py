"""Reads the inputs once, and works out which utterance and system each record belongs to."""

import logging
import os
import unicodedata
from array import array
from bisect import bisect_right
from collections.abc import Collection, Iterable, Iterator, Sequence
from itertools import pairwise
from pathlib import Path

from msgspec import Struct

from ..errors import AsrfuseError
from ..schemas import Hypothesis, MessageError, decode_hypothesis
from ..schemas.limits import MAX_SYSTEMS
from .ids import Key, name_channels
from .readers import choose_format, read_records
from .sources import StrPath, find_sources, name_sources
from .spool import Spool
from .textfile import TextFile, place

_log = logging.getLogger(__name__)


class StoredMessage(Struct, gc=False):
    """A message not yet decoded: cheap to hand to another process."""

    utterance_id: str
    system: str
    data: bytes
    path: Path
    line: int

    def decode(self) -> Hypothesis:
        try:
            hypothesis = decode_hypothesis(self.data)
        except MessageError as error:
            raise AsrfuseError(f"{place(self.path, self.line)}: {error}") from None
        hypothesis.utterance_id, hypothesis.system = self.utterance_id, self.system
        return hypothesis


class Catalog:
    """`utterance_of` and `system_of` give each record's place in `ids` and `systems`."""

    def __init__(
        self,
        paths: StrPath | Iterable[StrPath],
        encoding: str | None = None,
        input_format: str | None = None,
        known_ids: Collection[str] = (),
    ) -> None:
        self.sources = find_sources([paths] if isinstance(paths, str | os.PathLike) else paths)
        self.spool = spool = Spool()
        known = set(known_ids)
        for source in self.sources:
            file = TextFile(source.path, encoding)
            source.format = choose_format(file, input_format, known or spool.keys, source.folder is not None)
            spool.add(source, read_records(file, source.format))
            if source.is_empty:
                _log.warning("%s: the file holds no transcript", source.path)
        named = (key if isinstance(key, str) else key[0] for key in spool.keys)
        known = known or {name for name in named if isinstance(name, str)}
        name_sources(self.sources, known)

        systems = [name if isinstance(name, str) else self.sources[name].system for name in spool.systems]
        self.systems, self.system_of = _number(systems, spool.system_of)
        if len(self.systems) > MAX_SYSTEMS:
            raise AsrfuseError(
                f"{len(self.systems):,} systems is over the limit of {MAX_SYSTEMS}; "
                "if the files are one system's recordings, give their folder"
            )
        ids, utterance_of = _number(self._ids_of_keys(known), spool.key_of)
        order = _merged_order(utterance_of[start:end] for start, end in pairwise([0, *spool.source_ends]))
        self.ids = [ids[number] for number in order]
        places = sorted(range(len(order)), key=order.__getitem__)
        self.utterance_of = array("i", map(places.__getitem__, utterance_of))

    def stored(self, record: int, utterance_id: str, system: str) -> StoredMessage:
        spool = self.spool
        path = self.sources[bisect_right(spool.source_ends, record)].path
        return StoredMessage(utterance_id, system, spool.data(record), path, spool.line_of[record])

    def message(self, record: int) -> StoredMessage:
        return self.stored(record, self.ids[self.utterance_of[record]], self.systems[self.system_of[record]])

    def _ids_of_keys(self, known_ids: Collection[str]) -> list[str]:
        """Ids that differ only in how their accents are stored, as file names do on macOS, are one."""
        with_channels: list[Key] = [
            (key[0] if isinstance(key[0], str) else self.sources[key[0]].recording, key[1])
            for key in self.spool.keys
            if not isinstance(key, str)
        ]
        named = iter(name_channels(with_channels, known_ids))
        ids = [key if isinstance(key, str) else next(named) for key in self.spool.keys]
        spellings = {unicodedata.normalize("NFC", name): name for name in known_ids if not name.isascii()}
        return [i if i.isascii() else spellings.setdefault(unicodedata.normalize("NFC", i), i) for i in ids]


def _number(names: list[str], indices: Iterable[int]) -> tuple[list[str], Sequence[int]]:
    """The distinct names, and `indices` into `names` turned into indices into those."""
    numbers: dict[str, int] = {}
    renumbering = [numbers.setdefault(name, len(numbers)) for name in names]
    return list(numbers), array("i", map(renumbering.__getitem__, indices))


def _merged_order(files: Iterable[Sequence[int]]) -> list[int]:
    """Utterances in the first file's order, with those it lacks put where a later file has them.

    Utterances are numbered as they first appear, so a file's new ones are those past the count so far.
    """
    order: list[int] = []
    for numbers in files:
        count = len(order)
        if max(numbers, default=-1) < count:
            continue
        runs: dict[int, list[int]] = {}
        run: list[int] = []
        for number in dict.fromkeys(numbers):
            if number >= count:
                run.append(number)
            elif run:
                runs[number], run = run, []
        if runs:
            order = [number for old in order for number in (*runs.get(old, ()), old)]
        order += run
    return order


def read_messages(
    paths: StrPath | Iterable[StrPath], *, encoding: str | None = None, input_format: str | None = None
) -> Iterator[Hypothesis]:
    """Yield every message in the files, interim ones and repeats too, utterance by utterance."""
    catalog = Catalog(paths, encoding, input_format)
    for record in sorted(range(len(catalog.utterance_of)), key=catalog.utterance_of.__getitem__):
        yield catalog.message(record).decode()
