"""Splits one written word into normalized parts: plain words, numerals and symbols."""

import re
import unicodedata

from .english import HESITATIONS, expand
from .memo import Memo
from .scripts import fold, is_letter

_NUMERAL = re.compile(
    r"(?:\d{1,3}(?:,\d{3})+(?!\d)(?:\.\d+)?|\d{1,2}:00(?![\d:])|(?<!\d\.)\d+\.\d+(?!\.?\d)|\d+|\.\d+)"
    r"(?:(?:st|nd|rd|th|'?s)(?![a-z]))?"
)
_DOMAIN = re.compile(r"(?<=\w)\.(?:com|org|net|edu|gov|io|co|uk)\b")
_SPOKEN_SYMBOLS = {"%": "percent", "&": "and", "@": "at", "+": "plus", "°": "degrees", "¢": "cents"}
_SURROUNDING = '.,;:!?"()[]{}“”«»…¿¡'


def _split(word: str) -> tuple[str, ...]:
    folded = fold(word).strip("<>") if "@" in word else fold(word)
    bare = folded.strip(_SURROUNDING)
    if bare in HESITATIONS:
        return ()
    if (expanded := expand(bare)) is not None:
        return tuple(expanded)
    if bare.isalpha() or (bare.isdecimal() and folded[0] != "."):
        return (bare,)
    return tuple(part for found in _scan(folded) for part in expand(found) or [found])


def _scan(text: str) -> list[str]:
    found = []
    at = 0
    while at < len(text):
        character, end = text[at], at + 1
        starts_word = at == 0 or not (text[at - 1].isalnum() or text[at - 1] in ".%)-")
        if (character != "." or starts_word) and (numeral := _NUMERAL.match(text, at)):
            end = numeral.end()
            found.append(numeral[0].removesuffix(":00"))
        elif is_letter(character):
            while end < len(text) and (is_letter(text[end]) or _is_inner_apostrophe(text, end)):
                end += 1
            if text[at:end] not in HESITATIONS:
                found.append(text[at:end])
        elif character == "-" and starts_word and text[end:].lstrip("$€£.")[:1].isdigit():
            found.append("minus")
        elif character == "." and (_DOMAIN.match(text, at) or "@" in text[end:]):
            found.append("dot")
        elif character in _SPOKEN_SYMBOLS:
            found.append(_SPOKEN_SYMBOLS[character])
        elif unicodedata.category(character) in ("Sc", "Sm", "So", "No", "Nl") or character == "#":
            found.append(character)
        at = end
    return found


def _is_inner_apostrophe(text: str, at: int) -> bool:
    return text[at] == "'" and at + 1 < len(text) and is_letter(text[at + 1])


PARTS: Memo[str, tuple[str, ...]] = Memo(_split)
"""A word's parts; none for a hesitation or bare punctuation."""
