"""The protocol that every knowledge source follows."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Protocol, runtime_checkable

from .candidates import CandidateList

Scores = Sequence[float] | Mapping[str, Sequence[float]] | None
State = dict[str, Any]
"""Plain values with text keys, and numeric numpy arrays: what a model file can hold."""


class KnowledgeSource(Protocol):
    """Anything with a `name` and a `score` method. Training finds the weight of its scores.

    A source may also have:

    - `needs_audio = True`, to run in the acoustic stage and not the linguistic one.
    - `fit(examples: Sequence[LabelledList]) -> dict` and `load(state: dict) -> KnowledgeSource`, to
      learn from references. The model keeps the dict; `load` returns a source that scores with it.
      Neither may change the object that it is called on, which is fitted once for each fold.
    - `max_folds`, to be fitted fewer times. With 1, `fit` must not learn from the examples.
    """

    @property
    def name(self) -> str: ...

    def score(self, candidates: CandidateList) -> Scores:
        """One number for each candidate, higher for better, or a dict of several such lists by name.

        NaN is no opinion on that candidate, and None no opinion on any.
        """
        ...


class SkipStage(Exception):
    """Raised by `score` to leave this utterance as it is. The text is published under `skipped`."""


@dataclass(frozen=True, slots=True)
class LabelledList:
    """A list of candidates, perhaps only one, with the truth about it."""

    candidates: CandidateList
    reference: str
    """What was said, as it was written down."""
    reference_tokens: tuple[str, ...]
    """The same in the form of `Candidate.tokens`."""
    errors: tuple[int, ...]
    """Each candidate's word errors."""


@runtime_checkable
class TrainableSource(KnowledgeSource, Protocol):
    def fit(self, examples: Sequence[LabelledList]) -> State: ...

    def load(self, state: State) -> KnowledgeSource: ...
