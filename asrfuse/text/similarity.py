"""How alike two tokens look and sound."""

import re

from rapidfuzz.distance import Indel

from .memo import Memo

# Rough English letter-to-sound rules: enough to bring "cancel" and "counsel", or "two" and "to", together.
_SOUNDS = {
    **{
        "tch": "1",
        "ch": "1",
        "sh": "2",
        "tio": "2a",
        "sio": "2a",
        "th": "3",
        "ph": "f",
        "igh": "a",
        "gh": "",
    },
    **{"kn": "n", "wr": "r", "wh": "w", "two": "ta", "ck": "k", "qu": "kw", "dg": "j"},
    **{"ce": "sa", "ci": "sa", "cy": "sa", "ow": "a", "ew": "a", "aw": "a"},
}
_SPELLINGS = re.compile("|".join(sorted(_SOUNDS, key=len, reverse=True)))
_LETTERS = str.maketrans("cqxzeiouy'", "kksSaaaaaS".upper())
_DOUBLED = re.compile(r"(.)(?=\1)")


def _likeness_key(token: str) -> str:
    spoken = token[:-1] if len(token) > 3 and token[-1] == "e" and token[-2] != "c" else token
    sound = _SPELLINGS.sub(lambda found: _SOUNDS[found[0]], spoken).translate(_LETTERS).upper()
    return token + _DOUBLED.sub("", sound)


LIKENESS_KEY: Memo[str, str] = Memo(_likeness_key)
"""A token's spelling, then its consonant sounds in capitals, with A for any run of vowels."""

key_similarity = Indel.normalized_similarity


def similarity(one: str, other: str) -> float:
    """From 0 for two tokens with nothing in common to 1 for the same token."""
    return key_similarity(LIKENESS_KEY[one], LIKENESS_KEY[other])
