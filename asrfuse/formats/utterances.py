"""Joins the inputs' messages by utterance, whatever their order, and says where the files disagree."""

import logging
import re
from collections.abc import Collection, Iterable, Iterator, Sequence
from itertools import pairwise
from typing import Self

import numpy as np
from numpy.typing import NDArray

from ..errors import AsrfuseError
from ..utterance import Utterance
from .catalog import Catalog, StoredMessage
from .ids import UNNAMED, examples
from .sources import StrPath
from .textfile import place

_log = logging.getLogger(__name__)


class UtteranceSet:
    """The utterances of some files. It can be iterated again and again, and decodes as it goes."""

    def __init__(self, catalog: Catalog) -> None:
        self._catalog = catalog
        self.systems: tuple[str, ...] = tuple(catalog.systems)
        """In the order of the files."""
        self.ids: Sequence[str] = catalog.ids
        self.formats = {source.format for source in catalog.sources if not source.is_empty}
        self._records = _choose_records(catalog)

    def __len__(self) -> int:
        return len(self.ids)

    def __iter__(self) -> Iterator[Utterance]:
        return map(decode_utterance, self.stored())

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._catalog.spool.close()

    @property
    def size(self) -> int:
        """The messages' size in bytes."""
        return self._catalog.spool.size

    def stored(self) -> Iterator[list[StoredMessage]]:
        """Each utterance's messages, for `decode_utterance`."""
        stored = self._catalog.stored
        for utterance_id, row in zip(self.ids, self._records, strict=True):
            records = zip(row.tolist(), self.systems, strict=True)
            yield [stored(record, utterance_id, system) for record, system in records if record >= 0]

    def check_overlap(self) -> None:
        """Refuse a system whose ids are mostly its own, and warn of one that lacks some."""
        present = self._records >= 0
        warnings = []
        for column, system in enumerate(self.systems):
            own, others = present[:, column], np.delete(present, column, axis=1).any(axis=1)
            alone, lacking = own & ~others, others & ~own
            if (own & others).sum() < min(alone.sum(), lacking.sum()) / 4:
                raise AsrfuseError(
                    f"the ids of {system!r} do not match the other inputs': "
                    f"it has {self._examples(alone)} where they have {self._examples(lacking)}"
                )
            if lacking.any() and own.any():
                share = f"{lacking.sum():,} of {len(self):,} utterances"
                warnings.append(f"{system!r} lacks {share}: {self._examples(lacking)}")
        if list(self.ids) == [UNNAMED] and (strangers := _strangers(next(iter(self)))):
            warnings.append(
                f"files without ids are fused as one recording, but these differ: {examples(strangers)}; "
                "for several recordings, give a folder for each system"
            )
        for warning in warnings:
            _log.warning("%s", warning)

    def _examples(self, chosen: NDArray[np.bool_]) -> str:
        return examples(self.ids[row] for row in np.flatnonzero(chosen).tolist())


def read_utterances(
    paths: StrPath | Iterable[StrPath],
    *,
    encoding: str | None = None,
    input_format: str | None = None,
    known_ids: Collection[str] = (),
) -> UtteranceSet:
    """Read recognizers' files or folders in any supported format, and join them by utterance.

    `known_ids`, such as a reference's, name the recordings of files that carry no ids themselves.
    """
    utterances = UtteranceSet(Catalog(paths, encoding, input_format, known_ids))
    utterances.check_overlap()
    return utterances


def decode_utterance(messages: list[StoredMessage]) -> Utterance:
    return Utterance(messages[0].utterance_id, tuple([message.decode() for message in messages]))


def _strangers(utterance: Utterance) -> list[str]:
    """The systems that share hardly any pair of neighbouring words with any other."""
    texts = {
        h.system: re.findall(r"\w+", h.alternatives[0].text.lower())
        for h in utterance.hypotheses
        if h.alternatives
    }
    pairs = {system: set(pairwise(words[:300])) for system, words in texts.items() if len(words) >= 12}
    return [
        system
        for system, own in pairs.items()
        if len(pairs) > 1
        and all(len(own & other) < len(own) / 10 for other in pairs.values() if other is not own)
    ]


def _choose_records(catalog: Catalog) -> NDArray[np.int32]:
    """For each utterance and system, its first final record, else its last interim one, else -1."""
    chosen = np.full((len(catalog.ids), len(catalog.systems)), -1, np.int32)
    cells = catalog.utterance_of.astype(np.int64) * len(catalog.systems) + catalog.system_of
    is_final = np.asarray(catalog.spool.is_final, dtype=bool)
    np.maximum.at(chosen.reshape(-1), cells[~is_final], np.flatnonzero(~is_final).astype(np.int32))
    finals = np.flatnonzero(is_final)
    final_cells, firsts = np.unique(cells[finals], return_index=True)
    chosen.flat[final_cells] = finals[firsts]
    repeats = np.delete(finals, firsts)
    _report_repeats(catalog, zip(chosen.flat[cells[repeats]].tolist(), repeats.tolist(), strict=True))
    return chosen


def _report_repeats(catalog: Catalog, pairs: Iterable[tuple[int, int]]) -> None:
    differing, doubled = [], set()
    for first, repeat in ((catalog.message(a), catalog.message(b)) for a, b in pairs):
        same = first.data == repeat.data or first.decode() == repeat.decode()
        if first.path != repeat.path and not same:
            raise AsrfuseError(
                f"{place(first.path, first.line)} and {place(repeat.path, repeat.line)} both hold system "
                f"{first.system!r} for {first.utterance_id!r}; each recognizer needs a name of its own"
            )
        if not same:
            differing.append((repeat.path, repeat.line, repeat.utterance_id))
        elif first.path != repeat.path or first.line == repeat.line:
            doubled.add(first.system)
    if differing:
        path, line, utterance_id = differing[0]
        cause = f"a second, different transcript of {utterance_id!r} ({len(differing):,} such in all)"
        _log.warning("%s: %s; the first one counts", place(path, line), cause)
    if doubled:
        _log.warning("given twice, and counted once: %s", examples(sorted(doubled)))
