import math
from functools import cache
from itertools import product

import pytest
from hypothesis import given
from hypothesis import strategies as st

from asrfuse.errors import AsrfuseError
from asrfuse.scoring import ErrorCounts, cer, count_errors, lattice, oracle_wer, wer

words = st.lists(st.sampled_from(["a", "b", "c"]), max_size=6)
items = st.lists(
    st.sampled_from(["a", "b", "c"]) | st.tuples(*[st.lists(st.sampled_from("abc"), max_size=2)] * 2),
    max_size=4,
)


def distance(reference, hypothesis, substitution=1, gap=1):
    @cache
    def rest(i, j):
        if i == len(reference) or j == len(hypothesis):
            return gap * (len(reference) - i + len(hypothesis) - j)
        pair = rest(i + 1, j + 1) + substitution * (reference[i] != hypothesis[j])
        return min(pair, rest(i + 1, j) + gap, rest(i, j + 1) + gap)

    return rest(0, 0)


def readings(text):
    return [
        [w for part in parts for w in part]
        for parts in product(*(i if isinstance(i, tuple) else [[i]] for i in text))
    ]


def test_each_kind_of_error_is_counted():
    assert wer("a b c d e f", "a x c e f g") == ErrorCounts(1, 1, 1, 6, 1, 1)


def test_lists_are_pooled_not_averaged():
    counts = wer(["a", "b c d"], ["x", "b c d"])
    assert (counts.rate, counts.sentence_error_rate) == (0.25, 0.5)


def test_spelling_conventions_are_no_errors_unless_asked():
    reference, hypothesis = "uh twenty twenty wasn't good", "2020 was not good."
    assert wer(reference, hypothesis).errors == 0
    assert wer(reference, hypothesis, normalize=False).errors == 5


@pytest.mark.parametrize(
    ("one", "other"),
    [
        ("21st", "twenty first"),
        ("at 10:30 AM", "at ten thirty a m"),
        ("10:30 AM", "10:30 a.m."),
        ("a CO2 tax", "a c o 2 tax"),
        ("36", "thirty six"),
        ("555-0142", "five five five oh one four two"),
        ("我想取消订单。", "我 想 取消 订单"),
        ("ยกเลิกคำสั่งซื้อ", "ยกเลิก คำสั่ง ซื้อ"),
        ("hủy", "hu\u0309y"),
        ("İstanbul IŞIK", "istanbul ışık"),
        ("أريد إلغاء الطلب؟", "\u200fأريد إلغاء الطلب"),
    ],
)
def test_two_spellings_of_the_same_speech(one, other):
    assert (wer(one, other).errors, wer(other, one).errors) == (0, 0)


@pytest.mark.parametrize(("one", "other"), [("कल", "काल"), ("má", "mà"), ("007", "7"), ("i b m", "i b n")])
def test_marks_zeros_and_letters_that_matter(one, other):
    assert wer(one, other).errors == 1


def test_an_empty_reference():
    assert (wer("", "").rate, wer("um", "yes").rate, wer(["", "a"], ["x", "a"]).rate) == (0, math.inf, 1)


def test_characters_are_counted_without_spaces():
    assert cer("ice cream", "icecreams") == ErrorCounts(0, 0, 1, 8, 1, 1)
    assert cer("你好世界", "你好 视界").rate == 0.25


def test_the_oracle_takes_each_utterances_best():
    assert oracle_wer(["a b", "c d", "e"], [["a x", "a b"], ["x y", "c y"], []]).errors == 2


def test_lists_of_different_lengths_are_refused():
    with pytest.raises(AsrfuseError, match="2 references for 1"):
        wer(["a", "b"], ["a"])


@given(words, words)
def test_errors_are_the_edit_distance(reference, hypothesis):
    counts = count_errors(reference, hypothesis)
    assert counts.errors == distance(reference, hypothesis)
    assert counts.insertions - counts.deletions == len(hypothesis) - len(reference)


@given(items, items)
def test_alternations_take_the_cheapest_pair_of_readings(reference, hypothesis):
    alignment = lattice.align_lattices(reference, hypothesis)
    counts, columns = alignment.counts(), list(alignment.columns())
    cheapest = min(distance(*pair, 4, 3) for pair in product(readings(reference), readings(hypothesis)))
    assert 4 * counts.substitutions + 3 * (counts.deletions + counts.insertions) == cheapest
    assert [said for _, said, _ in columns if said] in readings(reference)
    assert all((said == heard) == (kind == "equal") for kind, said, heard in columns)


def test_a_long_text_is_cut_without_changing_its_errors():
    reference = [(["x"], [f"w{n}"]) if n % 50 == 0 else f"w{n}" for n in range(6000)]
    hypothesis = [f"w{n}" for n in range(6000) if n % 100 != 7]
    assert lattice.align_lattices(reference, hypothesis).counts() == ErrorCounts(0, 60, 0, 6000, 1, 1)
