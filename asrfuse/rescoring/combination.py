"""Settles one stage's sources and weights."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from .objectives import word_errors
from .options import RescoringOptions
from .selection import splits, unhelpful_sources, without
from .table import ScoreTable
from .weights import Weights, best_rank_weights, calibrated, fewest_error_weights


@dataclass(frozen=True)
class Combination:
    weights: Weights = field(default_factory=dict)
    """Empty if the best so far is best left alone."""
    of_folds: dict[int, Weights] = field(default_factory=dict)
    """The weights that were fitted without each fold."""


def combine(
    table: ScoreTable,
    optional: Sequence[str],
    prior: Mapping[str, float],
    options: RescoringOptions,
    seed: int,
) -> Combination:
    """`optional` names the sources that may be switched off; `prior` holds the weights so far."""
    if not len(table):
        return Combination()

    def fit(lists: ScoreTable) -> Weights:
        if not len(lists):
            return dict(prior)
        if options.objective == "rank":
            return calibrated(lists, best_rank_weights(lists, prior, options.rank_power, seed))
        return calibrated(lists, fewest_error_weights(lists, prior))

    if not options.keep_all_sources:
        table = without(table, unhelpful_sources(table, optional, prior))
    of_folds, errors = {}, 0
    for fold, rest, own in splits(table):
        of_folds[fold] = fit(rest)
        errors += word_errors(own, own.totals(of_folds[fold]))
    if errors >= table.errors[table.starts].sum() and not options.keep_all_sources:
        return Combination()
    return Combination(fit(table), of_folds)
