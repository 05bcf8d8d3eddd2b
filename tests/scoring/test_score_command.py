import json
import re
from html.parser import HTMLParser
from pathlib import Path

import pytest

from asrfuse.cli import main


def counts(row):
    return row["substitutions"], row["deletions"], row["insertions"], row["words"]


def lines(*messages):
    return "".join(json.dumps(message) + "\n" for message in messages)


def message(key, *texts, words=None, **fields):
    alternatives = [{"text": text, "words": words} for text in texts]
    return {"utterance_id": key, "system": "s", "alternatives": alternatives, **fields}


def test_each_file_gets_a_row_and_the_best_is_compared(score):
    report = score({"ref.txt": "u1 a b c\nu2 d\n", "x.txt": "u2 D.\nu1 a x\n", "y.txt": "u1 a b c\nu2 d e\n"})
    assert [(row["file"], counts(row), row["wer"], row["sentence_error"]) for row in report["files"]] == [
        ("x.txt", (1, 1, 0, 4), 0.5, 0.5),
        ("y.txt", (0, 0, 1, 4), 0.25, 0.5),
    ]
    [pair] = report["comparisons"]
    assert (pair["first"], pair["difference"], pair["p_mcnemar"], report["oracle_wer"]) == (
        "y.txt",
        -0.25,
        1,
        0,
    )


def test_the_table_shows_the_same(score, capsys):
    score({"ref.txt": "u1 a b c\nu2 d\n", "x.txt": "u1 a x\nu2 d\n"})
    assert main(["score", "-r", "ref.txt", "x.txt"]) == 0
    assert re.search(r"x.txt +50.00 .* 1 +1 +0 +4 +50.00", capsys.readouterr().out)


def test_two_runs_of_one_system_and_the_oracle_of_a_list(score):
    files = {
        "ref.txt": "u1 a b\n",
        "old.jsonl": lines(message("u1", "a x", "a b")),
        "new.jsonl": lines(message("u1")),
    }
    assert [(row["wer"], row["oracle_wer"]) for row in score(files)["files"]] == [(0.5, 0), (1, None)]


def test_a_lacking_utterance_counts_as_deleted_and_is_reported(score):
    files = {"ref.txt": "u1 a\nu2 b c\n", "x.txt": "u1 a\n"}
    [row] = score(files)["files"]
    assert (counts(row), row["missing"], row["warnings"]) == (
        (0, 2, 0, 3),
        1,
        ["lacks 1 of the reference's 2 ids: 'u2'"],
    )
    assert counts(score(files, "--skip-missing")["files"][0]) == (0, 0, 0, 1)


def test_ids_that_do_not_match_give_no_figure(score):
    with pytest.raises(ValueError, match="has 'x-1', 'x-2' where the reference has 'u1', 'u2'"):
        score({"ref.txt": "u1 a\nu2 b\n", "x.txt": "x-1 a\nx-2 b\n"})


@pytest.mark.parametrize(
    ("reference", "cause"), [("", "is empty"), ("u1\n", "has no words"), ("u1 um [noise]\n", "fillers")]
)
def test_a_reference_without_words_gives_no_figure(reference, cause, score):
    with pytest.raises(ValueError, match=cause):
        score({"ref.txt": reference, "x.txt": "u1 a\n"})


def test_words_against_an_empty_utterance_are_insertions(score):
    assert counts(score({"ref.txt": "u1\nu2 um\nu3 a\n", "x.txt": "u1 x\nu2\nu3 a\n"})["files"][0]) == (
        0,
        0,
        1,
        1,
    )


@pytest.mark.parametrize(
    "files",
    [
        {"ref.txt": "Hello there.\n", "x.txt": "hello bear\n"},
        {"ref.txt": "Hello there.\n", "x.txt": "call_1 hello bear\n"},
        {"ref.txt": "call_1 Hello there.\n", "x.json": '{"text": "hello bear"}'},
        {
            "ref.txt": "first Hello\nsecond there\n",
            "x.jsonl": lines(message("first", "hello"), message("second", "bear")),
        },
        {"ref.txt": "c1 Hello\nc2 there\n", "x/c1.txt": "hello", "x/c2.txt": "bear"},
    ],
)
def test_files_without_ids_find_their_reference(files, score):
    assert [counts(row) for row in score(files)["files"]] == [(1, 0, 0, 2)]


def test_confidences_are_judged_on_the_published_words(score):
    words = [
        {"word": w, "confidence": c} for w, c in [("Um,", 0.1), ("don't", 0.9), ("pay", 0.2), ("$5.", 0.8)]
    ]
    result = {
        "utterance_id": "u1",
        "text": "Um, don't pay $5.",
        "words": words,
        "confidence": 0.5,
        "sentence_confidence": 0.25,
    }
    [row] = score({"ref.txt": "u1 do not say five dollars\n", "x.jsonl": lines(result)})["files"]
    assert (row["judged_words"], row["auc"], row["sentence_ece"]) == (3, 1, 0.25)
    assert (row["ece"], row["utterance_ece"]) == pytest.approx((0.5 / 3, 0.3))


STM = """c 1 s 0 2 { okay / ok } (well) twenty one
c 1 s 2 4 IGNORE_TIME_SEGMENT_IN_SCORING
c 1 s 4 6 good bye
"""


def test_utterances_of_a_call_are_placed_in_an_stm_by_time(score):
    def timed(key, *words):
        listed = [{"word": word, "start": start, "end": start + 0.4} for word, start in words]
        return message(key, " ".join(word for word, _ in words), words=listed, call_id="c")

    heard = lines(
        timed("c-2", ("music", 3), ("Good", 4.5), ("buy.", 5)), timed("c-1", ("OK,", 0), ("21.", 1))
    )
    report = score({"ref.stm": STM, "x.jsonl": heard})
    assert (report["normalization"], counts(report["files"][0])) == ("full", (1, 0, 0, 5))


def test_an_untimed_recording_is_scored_against_the_whole_stm(score):
    report = score({"ref.stm": STM, "x.txt": "Okay, 21. Good buy.\n", "y.ctm": "c 1 0 1 ok\n"})
    assert counts(report["files"][0]) == (1, 0, 0, 5)
    assert report["comparisons"][0]["p_mcnemar"] is None


class Page(HTMLParser):
    def __init__(self, path):
        super().__init__()
        self.tags, self.attributes, self.text = set(), set(), []
        self.feed(Path(path).read_text(encoding="utf-8"))

    def handle_starttag(self, tag, attributes):
        self.tags.add(tag)
        self.attributes.update(name for name, _ in attributes)

    def handle_data(self, data):
        self.text.append(data)


def test_the_page_is_self_contained_and_keeps_text_as_text(score):
    attack = "<script>alert(1)</script>"
    sure = [{"word": attack, "confidence": 0.9}, {"word": "b", "confidence": 0.6}]
    files = {
        "ref.txt": "<img/src=1> a b\n",
        "<b>.jsonl": lines(message("<img/src=1>", f"{attack} b", words=sure, system='"><iframe>')),
        "y.txt": "<img/src=1> x y\n",
    }
    score(
        files, "--html", "report.html", "--normalize", "none", "--method", "rover", "--input-format", "kaldi"
    )
    page = Page("report.html")
    assert not page.tags & {"script", "img", "b", "iframe", "link"}
    assert not page.attributes & {"src", "href"}
    assert {attack, "<img/src=1>", "<b>.jsonl", '"><iframe>'} <= set(page.text)
    assert "svg" in page.tags


def test_the_page_says_what_dropping_each_recognizer_costs(score):
    files = {
        "ref.txt": "u1 red green\n",
        "a.txt": "u1 bed green\n",
        "b.txt": "u1 red green\n",
        "c.txt": "u1 red green\n",
    }
    score(files, "--html", "report.html", "--method", "rover")
    text = Page("report.html").text
    assert [text[text.index(system) + 1] for system in "abc"] == ["+0.00", "+50.00", "+50.00"]
