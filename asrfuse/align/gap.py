"""The cheapest way to lay a few tokens over a few slots."""

from collections.abc import Sequence

from ..text.similarity import SIMILARITY

NULL = ""
"""The arc of a reading that has no word in a slot."""

Span = tuple[float, float] | None

# A substitution costs from 1 down to 1 - _LIKENESS for a word that sounds the same.
_LIKENESS = 0.6
_OPEN = 0.75
_SKIP = 0.75
# Passing a slot that others pass too is cheaper, the more of them do.
_SKIP_WITH_OTHERS = 0.3
_MINORITY_MATCH = 0.1
# Words cost more the further apart their middles are, up to this much.
_COST_PER_SECOND = 1.2
_FARTHEST = 1.6
# Beyond this many cells the search is quadratic for no gain: the two texts have nothing in common.
_LARGEST = 40_000


def align_gap(
    columns: Sequence[tuple[str, ...]], tokens: list[str], spans: tuple[list[Span], list[Span]] | None
) -> tuple[list[str], list[int]]:
    """Return the tokens with NULL in each slot passed, and the places in that row that need a new slot."""
    count = len(tokens)
    if len(columns) * count > _LARGEST:
        return tokens + [NULL] * (len(columns) - count), list(range(len(columns), count))
    size = len(columns[0])
    middles = [span and (span[0] + span[1]) / 2 for span in spans[1]] if spans else []
    costs = [_OPEN * at for at in range(count + 1)]
    moves = []
    for slot, column in enumerate(columns):
        nulls = column.count(NULL)
        skip = _SKIP_WITH_OTHERS * (1 - nulls / size) if nulls else _SKIP
        words = set(column)
        words.discard(NULL)
        span = spans[0][slot] if spans else None
        above, best = costs, costs[0] + skip
        costs = [best]
        slot_moves = []
        for at, token in enumerate(tokens):
            if token in words:
                pair = _MINORITY_MATCH * (1 - column.count(token) / size)
            else:
                likeness = 0.0
                for word in words:
                    if (similarity := SIMILARITY[word, token]) > likeness:
                        likeness = similarity
                pair = 1 - _LIKENESS * likeness
            if span and (middle := middles[at]) is not None:
                apart = abs((span[0] + span[1]) / 2 - middle) * _COST_PER_SECOND
                if token in words:  # the same word is one word, unless it is clearly elsewhere
                    apart *= 0.5
                pair += apart if apart < _FARTHEST else _FARTHEST
            pair += above[at]
            best += _OPEN
            move = 2
            if (passed := above[at + 1] + skip) <= best:
                best, move = passed, 1
            if pair < best:
                best, move = pair, 0
            costs.append(best)
            slot_moves.append(move)
        moves.append(slot_moves)
    return _trace(moves, tokens)


def _trace(moves: list[list[int]], tokens: list[str]) -> tuple[list[str], list[int]]:
    """Follow the moves back: 0 pairs a token with a slot, 1 passes a slot, 2 opens one."""
    slot, at = len(moves), len(tokens)
    row: list[str] = []
    opened: list[int] = []
    while slot or at:
        move = moves[slot - 1][at - 1] if slot and at else 1 if slot else 2
        if move == 2:
            opened.append(len(row))
        else:
            slot -= 1
        if move == 1:
            row.append(NULL)
        else:
            at -= 1
            row.append(tokens[at])
    row.reverse()
    return row, [len(row) - 1 - back for back in reversed(opened)]
