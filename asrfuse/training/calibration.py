"""Fits a calibrator to results that were made without their own call."""

from collections.abc import Sequence
from itertools import accumulate

import numpy as np
from rapidfuzz.distance import Levenshtein

from ..align.reading import Reading
from ..confidence.calibrator import Calibrator, Floats, inputs_of
from ..pipeline.draft import Part
from ..render.sentence import Sentence
from ..text.plain import scoring_spans

# Pulls towards leaving the voter's chances as they are; a few hundred words outweigh it.
_RIDGE = 3.0


def fit_calibrator(parts: Sequence[Part], references: Sequence[Reading]) -> Calibrator:
    inputs = inputs_of(parts)
    pairs = [(part.sentence, reference) for part, reference in zip(parts, references, strict=True)]
    right = [ok for sentence, reference in pairs for ok in right_words(sentence, reference)]
    errors, lengths = np.array(
        [word_errors(sentence.tokens, reference.tokens) for sentence, reference in pairs]
    ).T
    return Calibrator(
        fit_logistic(inputs.words, np.array(right, np.float64)),
        fit_logistic(inputs.accuracy, np.maximum(1 - errors / np.maximum(lengths, 1), 0)),
        fit_logistic(inputs.sentence, (errors == 0).astype(np.float64)),
    )


def right_words(sentence: Sentence, reference: Reading) -> list[bool]:
    """A written word is right if all its tokens are."""
    tokens = sentence.tokens
    right = [False] * len(tokens)
    for block in Levenshtein.opcodes(reference.tokens, tokens).as_matching_blocks():
        right[block.b : block.b + block.size] = [True] * block.size
    before = [0, *accumulate(map(bool, sentence.path))]
    return [all(right[before[start] : before[end]]) for _, _, _, start, end in sentence.pieces]


def word_errors(tokens: list[str], reference: list[str]) -> tuple[int, int]:
    """The errors and the reference's length, in the words that `score` counts."""
    own, truth = ([word for word, _, _ in scoring_spans(units)] for units in (tokens, reference))
    return Levenshtein.distance(truth, own), len(truth)


def fit_logistic(inputs: Floats, targets: Floats) -> Floats:
    """Newton's method, halving a step that does not help. Targets may be fractions."""
    identity = np.eye(inputs.shape[1])[0]

    def loss(weights: Floats) -> float:
        odds, offset = inputs @ weights, weights - identity
        return float((np.logaddexp(0, odds) - targets * odds).sum() + _RIDGE / 2 * offset @ offset)

    weights = identity / 2
    for _ in range(25):
        chances = 1 / (1 + np.exp(-(inputs @ weights).clip(-30, 30)))
        slope = inputs.T @ (chances - targets) + _RIDGE * (weights - identity)
        curvature = (inputs.T * (chances * (1 - chances))) @ inputs + _RIDGE * np.eye(len(weights))
        step, current = np.linalg.solve(curvature, slope), loss(weights)
        while np.abs(step).max() > 1e-6 and loss(weights - step) > current:
            step /= 2
        weights = weights - step
        if np.abs(step).max() <= 1e-6:
            break
    return weights
