"""Case and punctuation. One reading, the lead, gives them; words from others are fitted in."""

import re
import unicodedata
from operator import eq

from ..align.network import Network
from ..align.reading import Reading
from ..text.english import ABBREVIATIONS, COMMON_WORDS
from ..text.memo import Memo
from ..text.parts import PARTS
from ..text.scripts import is_unspaced
from .pieces import Piece
from .spelling import token_range

_SENTENCE_ENDS = frozenset(".?!。？！।؟…")
_PUNCTUATED = re.compile(r"[,.?!;:](?: |$)|[。、，？！।؟،]")
_PART_OF_WORD = frozenset("%&@#'’-/{}_*")
_INITIALS = re.compile(r"(?:[^\W\d]\.){2,}")


def rows_by_style(network: Network, path: list[str]) -> list[int]:
    """Rows with punctuation and case first; then those closer to the path; then by priority."""
    ranks = []
    for row, reading in enumerate(network.readings):
        text = reading.text
        if not reading.tokens:
            ranks.append((2, 0, row))
        elif text.isupper():
            ranks.append((1 - 2 * bool(_PUNCTUATED.search(text)), 0, row))
        elif style := 2 * bool(_PUNCTUATED.search(text)) + (not text.islower()):
            ranks.append((-style, -sum(map(eq, network.rows[row], path)), row))
        else:
            ranks.append((0, 0, row))
    return [row for _, _, row in sorted(ranks)]


def styled_words(network: Network, pieces: list[Piece], order: list[int]) -> list[str]:
    """The pieces' words with the lead's punctuation, and capitals where its sentences start."""
    lead_row = order[0]
    lead = network.readings[lead_row]
    words: list[str] = []
    unused = 0  # the lead's next word
    in_step = True
    for piece in pieces:
        word, row, index, _, _ = piece
        if row == lead_row and index == unused and in_step:
            words.append(word)
            unused += 1
            continue
        if row == lead_row:
            _carry_punctuation(words, lead.words[unused:index])
            unused = index + 1
        else:
            word, unused = _fit_in(network, piece, pieces, words, lead_row, unused)
        in_step = row == lead_row
        if _is_cased(lead):
            word = _with_sentence_case(word, network.readings[row], index, words, lead)
        words.append(word)
    _carry_punctuation(words, lead.words[unused:], closing=True)
    if not _is_cased(lead):
        _borrow_capitals(network, pieces, words, order)
    return words


def join_words(network: Network, pieces: list[Piece], words: list[str]) -> str:
    """Spaces between words, but none where a script has none."""
    text = " ".join(words)
    if text.isascii():
        return text
    parts = words[:1]
    for before, (_, row, index, _, _), previous, word in zip(
        pieces, pieces[1:], words, words[1:], strict=False
    ):
        left, right = is_unspaced(previous[-1]), is_unspaced(word[0])
        attached = index in network.readings[row].attached
        if before[1:3] != (row, index - 1):
            attached = (left and right) or (attached and (left or right))
        parts.append(word if attached else " " + word)
    return "".join(parts)


def _fit_in(
    network: Network, piece: Piece, pieces: list[Piece], words: list[str], lead_row: int, unused: int
) -> tuple[str, int]:
    """Give another reading's word the punctuation of the lead's words in its slots."""
    word, row, index, start, end = piece
    source, lead = network.readings[row], network.readings[lead_row]
    if source.text.isupper() and not lead.text.isupper() and _shouts(source):
        word = word.lower()
    first, stop = token_range(network.rows[lead_row], start, end)
    following = pieces[len(words) + 1] if len(words) + 1 < len(pieces) else None
    if following and following[3] == start:  # not yet the last word of its unit
        if stop > first:
            _carry_punctuation(words, lead.words[unused : lead.first[first]])
            unused = max(unused, lead.first[first])
        return word, unused
    opening, core, closing = _SPLIT[word]
    if stop > first and lead.stop[stop - 1] > unused:
        _carry_punctuation(words, lead.words[unused : lead.first[first]])
        lead_opening, lead_closing = (
            _SPLIT[lead.words[lead.first[first]]][0],
            _SPLIT[lead.words[lead.stop[stop - 1] - 1]][2],
        )
        if _SPLIT[word][1] == word and not _PUNCTUATED.search(lead.text):
            return word, lead.stop[stop - 1]
        bracketed = "(" in opening or ")" in closing or "(" in lead_opening or ")" in lead_closing
        return word if bracketed else _punctuate(lead_opening + core, lead_closing), lead.stop[stop - 1]
    if words and first == len(lead.tokens) and not (index and _ends_sentence(source.words[index - 1])):
        # The sentence goes on after the lead's last word, so its end moves along.
        before_opening, before, moved = _SPLIT[words[-1]]
        if _SENTENCE_ENDS.intersection(moved):
            words[-1] = before_opening + before + (_SPLIT[source.words[index - 1]][2] if index else "")
            return _punctuate(opening + core, closing or moved), unused
    return word, unused


def _carry_punctuation(words: list[str], dropped: list[str], closing: bool = False) -> None:
    """A sentence still ends where the lead's dropped words ended it."""
    if not words:
        return
    for word in dropped:
        mark = _SPLIT[word][2]
        opening, core, own = _SPLIT[words[-1]]
        if _SENTENCE_ENDS.intersection(mark) and own in ("", ",", "，", "、"):
            words[-1] = _punctuate(opening + core, mark)
        elif not own and not PARTS[word] and word == mark and (closing or mark in ",;:"):
            words[-1] += mark


def _punctuate(word: str, mark: str) -> str:
    return word if mark == "." and word.endswith(".") else word + mark


def _with_sentence_case(word: str, source: Reading, index: int, before: list[str], lead: Reading) -> str:
    opening, core, closing = _SPLIT[word]
    if core.partition("'")[0] == "i" and source.text.isascii() and lead.text.isascii():
        return opening + "I" + core[1:] + closing
    if _ends_sentence(before[-1]) if before else not _SPLIT[lead.words[0]][1].islower():
        return opening + core[:1].title() + core[1:] + closing if core.islower() else word
    opened_sentence = index == 0 or _ends_sentence(source.words[index - 1])
    if opened_sentence and core[1:].islower() and core[:2] != "I'" and (*PARTS[core], "")[0] in COMMON_WORDS:
        return opening + core.lower() + closing
    return word


def _borrow_capitals(network: Network, pieces: list[Piece], words: list[str], order: list[int]) -> None:
    """The lead has punctuation at most: take each word's case from a reading that has case."""
    cased = [row for row in order if _is_cased(network.readings[row])]
    for at, (_, own_row, _, slot, _) in enumerate(pieces if cased else ()):
        opening, core, closing = _SPLIT[words[at]]
        for row in cased:
            if row != own_row and network.rows[row][slot]:
                reading = network.readings[row]
                other = _SPLIT[reading.words[reading.first[token_range(network.rows[row], slot, slot)[0]]]][1]
                if other.lower() == core.lower():
                    words[at] = opening + other + closing
                    break


def _is_cased(reading: Reading) -> bool:
    text = reading.text
    return not text.islower() and not text.isupper() and (text.isascii() or text.lower() != text)


def _shouts(reading: Reading) -> bool:
    """Whether an upper-case text is a recognizer's habit, and not just an acronym or a code."""
    return len(reading.words) > 1 or len(reading.words[0]) > 4 or reading.tokens[0] in COMMON_WORDS


def _ends_sentence(word: str) -> bool:
    return not _SENTENCE_ENDS.isdisjoint(_SPLIT[word][2])


def _split_punctuation(word: str) -> tuple[str, str, str]:
    """Opening punctuation, the word itself, and closing punctuation."""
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


_SPLIT: Memo[str, tuple[str, str, str]] = Memo(_split_punctuation)
