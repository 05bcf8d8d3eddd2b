"""From the candidates' posterior back to each slot's chances, and on to the sentence."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from ..pipeline.draft import Part
from ..render.sentence import Sentence, render
from ..schemas import Word
from ..voting.ballot import Ballot
from .basics import Vote
from .candidates import CandidateList
from .search import UNVOTED
from .shortlist import Columns, Shortlist, softmax, weighted_sums

_LEAST_CHANCE = 1e-6


def decide(
    stage: str, candidates: CandidateList, columns: Columns, weights: Mapping[str, float]
) -> Shortlist:
    """Choose the candidate with the fewest expected word errors, which need not be the likeliest."""
    part = candidates.part
    chances = softmax(weighted_sums(columns, weights, len(candidates)))
    changed = slot_chances(candidates, softmax(columns[Vote.name]), chances)
    expected = [sum([arcs[one.path[slot]] for slot, arcs in changed.items()]) for one in candidates]
    winner = candidates[max(range(len(expected)), key=lambda at: round(expected[at], 9))]
    outcome = with_choice(part, winner.path, changed)
    outcome.last_stage = stage
    return Shortlist(candidates, columns, chances, outcome)


def slot_chances(
    candidates: CandidateList, before: Sequence[float], after: Sequence[float]
) -> dict[int, dict[str, float]]:
    """Scale each arc's chance by what rescoring did to the candidates that take it.

    The ratio cancels the bias of a short list. The voter's doubt that any of the arcs is right stays.
    """
    ballot = candidates.part.ballot
    changed = {}
    for slot in candidates.varying_slots:
        shares: dict[str, list[float]] = {}
        for candidate, old, new in zip(candidates, before, after):  # noqa: B905
            share = shares.setdefault(candidate.path[slot], [0.0, 0.0])
            share[0] += old
            share[1] += new
        voted = ballot.contested.get(slot) or {ballot.path[slot]: ballot.support[slot]}
        odds = {token: (voted.get(token) or UNVOTED) * new / old for token, (old, new) in shares.items()}
        scale = min(sum([voted.get(token, 0.0) for token in odds]) or UNVOTED, 1.0) / sum(odds.values())
        changed[slot] = voted | {token: max(value * scale, _LEAST_CHANCE) for token, value in odds.items()}
    return changed


def with_choice(part: Part, path: list[str], changed: dict[int, dict[str, float]]) -> Part:
    """The part with another path, and with new chances in some slots."""
    old = part.ballot
    contested = {**old.contested, **changed}
    support = old.support.copy() if path == old.path else [old.chance(*arc) for arc in enumerate(path)]
    for slot, arcs in changed.items():
        support[slot] = arcs[path[slot]]
    ballot = Ballot(path, support, contested, old.answer)
    if path != part.sentence.path:
        return replace(part, ballot=ballot, sentence=render(part.network, ballot))
    return replace(part, ballot=ballot, sentence=_with_support(part.sentence, support))


def _with_support(sentence: Sentence, support: list[float]) -> Sentence:
    words = [
        Word(word.word, word.start, word.end, min(support[start:end]), word.speaker)
        for word, (_, _, _, start, end) in zip(sentence.words, sentence.pieces, strict=True)
    ]
    return Sentence(sentence.text, words, sentence.path, support, sentence.pieces)
