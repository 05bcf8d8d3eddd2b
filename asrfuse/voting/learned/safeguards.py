"""Verdicts that a voter may not overturn unless it was trained on these very recognizers."""

import numpy as np
from numpy.typing import NDArray

from ...text.numbers import DIGIT_OF
from ..table import NULL_ID, Floats, Table


def safeguarded(table: Table, chances: Floats) -> Floats:
    """Lower the rivals of each arc that must stand to just below it. Its own chance stays honest."""
    stands = _must_stand(table)
    ceiling = np.ones(table.slot_count)
    ceiling[table.slot[stands]] = 0.99 * np.maximum(chances[stands], 1e-4)
    return np.where(stands, np.maximum(chances, 1e-4), np.minimum(chances, ceiling[table.slot]))


def _must_stand(table: Table) -> NDArray[np.bool_]:
    """Silence that most heard; else an arc that all who heard speech chose, or a digit that most chose."""
    is_first = table.reading_rank == 0
    is_silent = np.array([not reading.tokens for reading in table.readings])
    network = table.slot_network[table.slot]
    systems = np.bincount(table.reading_network, is_first)[network]
    silent = np.bincount(table.reading_network, is_first & is_silent)[network]
    spoken = (is_first & ~is_silent)[table.arc_reading]
    votes = np.bincount(table.arc_candidate, spoken)
    is_digit = np.array([token in DIGIT_OF for token in table.tokens])[table.token]
    heard = (votes == systems - silent) | (is_digit & (2 * votes > systems))
    return np.where(2 * silent > systems, table.token == NULL_ID, heard)
