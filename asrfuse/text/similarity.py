"""How alike two tokens look or sound."""

import re

from rapidfuzz.distance import Indel

from .memo import Memo

# Rough English letter-to-sound rules: enough to bring "cancel" and "counsel", or "two" and "to", together.
_SOUNDS = {
    **{
        "tch": "C",
        "ch": "C",
        "sh": "S",
        "tio": "Sa",
        "sio": "Sa",
        "th": "T",
        "ph": "f",
        "igh": "a",
        "gh": "",
    },
    **{"kn": "n", "wr": "r", "wh": "w", "two": "ta", "ck": "k", "qu": "kw", "x": "ks", "z": "s", "'": ""},
    **{"ce": "sa", "ci": "sa", "cy": "sa", "c": "k", "q": "k", "dg": "j", "ow": "a", "ew": "a", "aw": "a"},
    **dict.fromkeys("eiouy", "a"),
}
_SPELLINGS = re.compile("|".join(sorted(_SOUNDS, key=len, reverse=True)))
_DOUBLED = re.compile(r"(.)\1+")


def _sound(token: str) -> str:
    sound = _DOUBLED.sub(lambda run: run[1], _SPELLINGS.sub(lambda found: _SOUNDS[found[0]], token))
    return sound[:-1] if len(sound) > 3 and token[-1] == "e" else sound


SOUND: Memo[str, str] = Memo(_sound)
"""A token's consonant sounds, with "a" for any run of vowels."""


def _similarity(pair: tuple[str, str]) -> float:
    one, other = pair
    return (
        Indel.normalized_similarity(one, other) + Indel.normalized_similarity(SOUND[one], SOUND[other])
    ) / 2


SIMILARITY: Memo[tuple[str, str], float] = Memo(_similarity)
"""From 0 for two tokens with nothing in common to 1 for the same token."""
