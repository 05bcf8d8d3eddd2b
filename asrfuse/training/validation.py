"""The figures that training ends with, all measured on calls that the model had not seen."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from rapidfuzz.distance import Levenshtein

from ..confidence.calibrator import Calibrator
from ..pipeline.draft import Part
from ..render.sentence import render
from ..scoring import auc, calibration_error, nce
from ..text.plain import scoring_words
from ..voting.rover import FrequencyVoter
from .calibration import right_words
from .samples import Sample


def validate(
    samples: Sequence[Sample], outcomes: Mapping[str, Sequence[Part]], calibrator: Calibrator
) -> dict[str, Any]:
    """Error rates of each recognizer, plain voting and each stage; the last stage's confidence quality."""
    truths = [scoring_words(sample.reference.text) for sample in samples]
    by_system: dict[str, list[tuple[list[str], str]]] = {}
    for sample, truth in zip(samples, truths, strict=True):
        for reading in sample.network.readings[: sample.network.system_count]:
            by_system.setdefault(reading.system, []).append((truth, reading.text))
    networks = [sample.network for sample in samples]
    plain = (render(*pair).text for pair in zip(networks, FrequencyVoter().vote(networks), strict=True))
    figures: dict[str, Any] = {
        "systems": {system: _error_rate(pairs) for system, pairs in by_system.items()},
        "rover": _error_rate(zip(truths, plain, strict=True)),
        "stages": {
            stage: _error_rate(zip(truths, (part.sentence.text for part in parts), strict=True))
            for stage, parts in outcomes.items()
        },
    }
    last = list(outcomes.values())[-1]
    confidences = [confidence for words, _, _ in calibrator.apply(last) for confidence in words]
    right = [
        ok
        for part, sample in zip(last, samples, strict=True)
        for ok in right_words(part.sentence, sample.reference)
    ]
    if 0 < sum(right) < len(right):
        measures = {"nce": nce, "auc": auc, "ece": calibration_error}
        figures["confidence"] = {
            name: round(measure(confidences, right), 4) for name, measure in measures.items()
        }
    return figures


def _error_rate(pairs: Iterable[tuple[list[str], str]]) -> float:
    errors = length = 0
    for truth, text in pairs:
        errors, length = errors + Levenshtein.distance(truth, scoring_words(text)), length + len(truth)
    return round(errors / max(length, 1), 5)
