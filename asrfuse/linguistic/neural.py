"""A neural language model from Hugging Face as a knowledge source."""

import re
from collections.abc import Callable, Sequence

from ..acoustic.pretrained import require_neural
from ..rescoring import CandidateList, LabelledList, RescoringOptions
from ..rescoring.source import Scores, State

DEFAULT_MODEL = "distilbert/distilgpt2"
_FIRST_PERSON = re.compile(r"\bi\b")


class NeuralModel:
    """The log probability of the candidate as it would be published."""

    name = "neural"
    max_folds = 1

    def __init__(self, model: str) -> None:
        require_neural("The source 'neural'")
        self._model = model
        self._score: Callable[[Sequence[str]], list[float]] | None = None

    @classmethod
    def from_options(cls, options: RescoringOptions) -> "NeuralModel":
        return cls(options.neural_model or DEFAULT_MODEL)

    def fit(self, examples: Sequence[LabelledList]) -> State:
        return {"model": self._model}

    def load(self, state: State) -> "NeuralModel":
        from .causal_network import CausalNetwork

        loaded = NeuralModel(state["model"])
        loaded._score = CausalNetwork(state["model"]).log_probabilities
        return loaded

    def score(self, candidates: CandidateList) -> Scores:
        return self._score([as_prose(one.text) for one in candidates]) if self._score else None


def as_prose(text: str) -> str:
    """Such a model has read little that is all in one case. The full stop makes it judge the ending."""
    if text.isupper() or text.islower():
        text = _FIRST_PERSON.sub("I", text.lower())
        text = text[:1].upper() + text[1:]
    return text + "." if text[-1:].isalnum() or not text else text
