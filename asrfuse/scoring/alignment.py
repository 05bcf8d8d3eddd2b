"""A hypothesis set against its reference, with the fewest edits."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Literal

from rapidfuzz.distance import Levenshtein

from .counts import ErrorCounts

Kind = Literal["equal", "replace", "delete", "insert", "optional reference", "optional hypothesis"]
Edit = tuple[Kind, int, int]
"""What happens at a position of the reference and one of the hypothesis."""


@dataclass(frozen=True, slots=True)
class Alignment:
    """Where the sides have alternations, these are the readings that fit best."""

    reference: Sequence[str]
    hypothesis: Sequence[str]
    edits: Sequence[Edit]

    def counts(self) -> ErrorCounts:
        """An optional word that only one side has counts as a right word, as in sclite."""
        kinds = [kind for kind, _, _ in self.edits]
        errors = kinds.count("replace"), kinds.count("delete"), kinds.count("insert")
        return ErrorCounts(
            *errors, len(self.reference) + kinds.count("optional hypothesis"), 1, int(any(errors))
        )

    def wrong_positions(self) -> set[int]:
        """Those of the hypothesis."""
        return {position for kind, _, position in self.edits if kind in ("replace", "insert")}

    def columns(self) -> Iterator[tuple[Kind, str, str]]:
        """Each reference word beside its hypothesis word; either may be empty."""
        i = j = 0
        for kind, at, _ in self.edits:
            for _ in range(at - i):
                yield "equal", self.reference[i], self.hypothesis[j]
                i, j = i + 1, j + 1
            has_reference = kind not in ("insert", "optional hypothesis")
            has_hypothesis = kind not in ("delete", "optional reference")
            yield (
                kind,
                self.reference[i] if has_reference else "",
                self.hypothesis[j] if has_hypothesis else "",
            )
            i, j = i + has_reference, j + has_hypothesis
        for pair in zip(self.reference[i:], self.hypothesis[j:], strict=True):
            yield "equal", *pair


def align(reference: Sequence[str], hypothesis: Sequence[str]) -> Alignment:
    """Align words, or two strings by character."""
    # The hint makes the search banded, so that long texts that mostly agree take about linear time.
    edits = Levenshtein.editops(reference, hypothesis, score_hint=len(reference) // 16)
    return Alignment(reference, hypothesis, edits.as_list())  # type: ignore[arg-type]
