"""Tells a written word from the punctuation around it."""

import re
import unicodedata

from .english import ABBREVIATIONS
from .memo import Memo

SENTENCE_ENDS = frozenset(".?!。？！।؟…")
_PART_OF_WORD = frozenset("%&@#'’-/{}_*")
_INITIALS = re.compile(r"(?:[^\W\d]\.){2,}")


def ends_sentence(word: str) -> bool:
    return not SENTENCE_ENDS.isdisjoint(SPLIT[word][2])


def _split(word: str) -> tuple[str, str, str]:
    if word.isalnum():
        return "", word, ""
    start, end = 0, len(word)
    while end and _is_punctuation(word[end - 1]):
        end -= 1
    while (
        start < end
        and _is_punctuation(word[start])
        and not (word[start] == "." and word[start + 1].isdigit())
    ):
        start += 1
    core = word[start:end]
    if word[end : end + 1] == "." and (core.lower() in ABBREVIATIONS or _INITIALS.fullmatch(core + ".")):
        end += 1
    return word[:start], word[start:end], word[end:]


def _is_punctuation(character: str) -> bool:
    return unicodedata.category(character)[0] == "P" and character not in _PART_OF_WORD


SPLIT: Memo[str, tuple[str, str, str]] = Memo(_split)
"""Opening punctuation, the word itself, and closing punctuation."""
