import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.stats import binomtest

from asrfuse.errors import AsrfuseError
from asrfuse.scoring import auc, calibration_error, mcnemar, miss_rate, nce, paired_bootstrap


def test_nce_is_zero_for_the_prior_and_one_for_certainty():
    right = [1, 1, 1, 0]
    assert nce([0.75] * 4, right) == pytest.approx(0)
    assert nce(right, right) == 1
    assert nce([0.5, 1], [1, 0]) == pytest.approx(1 - (1 + math.log2(1e4)) / 2)


def test_calibration_error_weighs_bins_by_their_size():
    assert calibration_error([0.9, 0.9, 1.0, 0.25], [1, 0, 1, 0]) == pytest.approx((0.8 + 0.25) / 4)


@given(st.lists(st.tuples(st.sampled_from([0, 0.3, 0.5, 1]), st.booleans())))
def test_auc_is_the_share_of_pairs_in_order(words):
    pairs = [(a > b) + (a == b) / 2 for a, right in words if right for b, other in words if not other]
    found = auc([c for c, _ in words], [right for _, right in words])
    assert found == pytest.approx(np.mean(pairs) if pairs else math.nan, nan_ok=True)


def test_the_miss_rate_counts_wrong_and_rejected_words():
    confidences = np.linspace(1, 0, 10)
    right = [1, 1, 1, 0, 1, 1, 0, 1, 0, 0]
    assert [miss_rate(confidences, right, share) for share in (0, 0.1, 1)] == pytest.approx([0.7, 0.5, 0.4])
    assert miss_rate([1] * 10, right, 0.2) == pytest.approx(0.7)


@pytest.mark.parametrize("measure", [nce, auc, calibration_error, miss_rate])
def test_no_words_give_no_figure_and_bad_ones_an_error(measure):
    assert math.isnan(measure([], []))
    with pytest.raises(AsrfuseError):
        measure([1.5], [1])


@pytest.mark.parametrize(("first", "second"), [(0, 5), (3, 9), (4, 4), (480, 560)])
def test_mcnemar_is_the_exact_binomial_test(first, second):
    wrong_a, wrong_b = [1] * first + [0] * second + [1, 0], [0] * first + [1] * second + [1, 0]
    assert mcnemar(wrong_a, wrong_b) == pytest.approx(binomtest(first, first + second).pvalue)


def test_a_gain_that_comes_from_one_call_is_not_significant():
    calls = [n // 50 for n in range(500)]
    errors_a, errors_b, lengths = [1 + (call == 0) for call in calls], [1] * 500, [10] * 500
    assert paired_bootstrap(errors_a, errors_b, lengths).p_value < 0.001
    by_call = paired_bootstrap(errors_a, errors_b, lengths, calls)
    assert by_call.difference == pytest.approx(0.01)
    assert by_call.p_value == pytest.approx(2 * 0.9**10, abs=0.03)
    assert by_call == paired_bootstrap(errors_a, errors_b, lengths, calls)


def test_the_interval_matches_the_normal_approximation():
    errors = np.random.default_rng(0).poisson(2, (2, 400))
    result = paired_bootstrap(*errors, [10] * 400)
    assert result.high - result.low == pytest.approx(
        2 * 1.96 * np.std(errors[0] - errors[1]) / 20 / 10, rel=0.05
    )


def test_few_calls_cannot_prove_much():
    assert paired_bootstrap([5, 5], [0, 0], [10, 10]).p_value == 0.5
    assert math.isnan(paired_bootstrap([5], [0], [10]).p_value)
