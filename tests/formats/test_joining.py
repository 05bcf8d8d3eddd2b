import json

import pytest
from formats.vendor_samples import FINAL

from asrfuse.errors import AsrfuseError
from asrfuse.formats import read_messages, read_reference, read_utterances, spool
from asrfuse.formats.examples import read_examples
from asrfuse.formats.ids import check_ids


def message(key, system, text, **fields):
    return (
        json.dumps({"utterance_id": key, "system": system, "alternatives": [{"text": text}], **fields}) + "\n"
    )


def test_files_join_in_any_order_and_keep_the_order_of_systems(write, texts, caplog):
    paths = (
        write("z.txt", "u2 b\nu4 d\n"),
        write("a.txt", "u1 A\nu2 B\nu3 C\nu4 D\n"),
        write("m.txt", "u4 x\nu1 y\n"),
    )
    assert list(texts(*paths).items()) == [
        ("u1", {"a": "A", "m": "y"}),
        ("u2", {"z": "b", "a": "B"}),
        ("u3", {"a": "C"}),
        ("u4", {"z": "d", "a": "D", "m": "x"}),
    ]
    assert read_utterances(paths).systems == ("z", "a", "m")
    assert "'z' lacks 2 of 4 utterances: 'u1', 'u3'" in caplog.text


def test_inputs_too_large_for_memory_give_the_same(write, texts, monkeypatch):
    paths = [write(f"{s}.txt", "".join(f"u{n} {s} {n}\n" for n in range(50))) for s in "ab"]
    in_memory = texts(*paths)
    monkeypatch.setattr(spool, "_IN_MEMORY_BYTES", 100)
    assert texts(*paths) == in_memory


def test_an_empty_file_is_a_system_with_no_vote(write, caplog):
    utterances = read_utterances([write("a.txt", "u1 yes\n"), write("b.ctm", ";; nothing\n")])
    assert utterances.systems == ("a", "b")
    assert [[h.system for h in utterance.hypotheses] for utterance in utterances] == [["a"]]
    assert "b.ctm: the file holds no transcript" in caplog.text


def test_an_id_alone_is_silence(write, texts):
    assert texts(write("a.txt", "u1\nu2 yes\n")) == {"u1": {"a": ""}, "u2": {"a": "yes"}}


def test_ids_that_do_not_match_are_refused_with_examples(write):
    paths = write("a.txt", "u1 a\nu2 b\n"), write("b.txt", "u1.wav a\nu2.wav b\n")
    with pytest.raises(AsrfuseError, match=r"has 'u1', 'u2' where they have 'u1.wav', 'u2.wav'"):
        read_utterances(paths)


def test_ids_match_however_their_accents_are_stored(write, texts):
    assert len(texts(write("a.txt", "caf\u00e9-1 a\nu2 b\n"), write("b.txt", "cafe\u0301-1 a\nu2 b\n"))) == 2


def test_the_first_final_counts(write, texts, caplog):
    lines = [
        message("u1", "a", "in", is_final=False),
        *(message("u1", "a", t) for t in ("one", "one", "two")),
    ]
    path = write("a.jsonl", "".join([*lines, *(message("u2", "a", t, is_final=False) for t in ("x", "xy"))]))
    assert texts(path) == {"u1": {"a": "one"}, "u2": {"a": "xy"}}
    assert "line 4: a second, different transcript of 'u1' (1 such in all)" in caplog.text
    assert len(list(read_messages([path]))) == 6


def test_one_file_may_hold_several_systems_and_one_system_several_files(write, texts):
    mixed = write("monday.jsonl", message("u1", "a", "x") + message("u1", "b", "y"))
    later = write("tuesday.json", json.dumps([json.loads(message("u2", s, "z")) for s in "ab"], indent=1))
    assert texts(mixed, later) == {"u1": {"a": "x", "b": "y"}, "u2": {"a": "z", "b": "z"}}


def test_two_files_may_not_claim_one_system(write):
    with pytest.raises(AsrfuseError, match=r"a.jsonl, line 1 and .*b.jsonl, line 1 both hold system 'w'"):
        read_utterances([write(f"{name}.jsonl", message("u1", "w", name)) for name in "ab"])


def test_a_folder_is_a_system_with_a_file_per_recording(write, texts, tmp_path):
    files = [
        write("aws/call1.json", json.dumps(FINAL["aws batch"])),
        write("aws/call2.wav.json", json.dumps(FINAL["aws batch"])),
        write("whisper/call1.txt", "Q3 was good"),
        write("whisper/call2.srt", "1\n00:00:00,000 --> 00:00:01,000\ntimed\n"),
    ]
    expected = {
        "call1": {"aws": "Hello, world.", "whisper": "Q3 was good"},
        "call2": {"aws": "Hello, world.", "whisper": "timed"},
    }
    for name in ("whisper/call2.txt", "whisper/call2.wav", "whisper/.hidden.txt"):
        write(name, "passed over")
    assert texts(tmp_path / "aws", tmp_path / "whisper") == expected
    assert texts(*files[:2], files[3]) == {**expected, "call1": {"aws": "Hello, world."}}


def test_a_folder_of_several_vendors_is_one_recording(write, texts, tmp_path):
    for call in ("call1", "call2"):
        for vendor in ("deepgram", "vosk"):
            write(f"{call}/{vendor}.json", json.dumps(FINAL[vendor]))
    heard = {"deepgram": "Hello, world.", "vosk": "Hello, world."}
    assert texts(tmp_path / "call1", tmp_path / "call2") == {"call1": heard, "call2": heard}


def test_files_of_one_name_go_by_their_folders(write):
    paths = [write(f"{system}/decode/text", "u1 a\n") for system in ("chain", "tdnn")]
    assert read_utterances(paths).systems == ("chain/decode", "tdnn/decode")


def test_a_file_without_ids_joins_the_only_recording(write, texts):
    assert texts(write("a.txt", "hello there"), write("b.ctm", "call7 1 0 1 hello\n")) == {
        "call7": {"a": "hello there", "b": "hello"}
    }


def test_a_reference_beside_the_messages_never_gets_a_vote(write, tmp_path):
    write("dev/a.jsonl", message("u1", "a", "x"))
    write("dev/reference.txt", "u1 x\nu2 y\n")
    with pytest.raises(AsrfuseError, match=r"reference\.txt"):
        read_utterances([tmp_path / "dev"])


def test_different_recordings_given_as_systems_are_reported(write, caplog):
    one = "thank you for calling the bank, how may I help you with your account on this wonderful Wednesday"
    other = (
        "my parcel never arrived though its tracking page keeps saying that somebody signed for everything"
    )
    read_utterances([write("a.txt", one), write("b.txt", one.replace("bank", "tank"))])
    assert not caplog.text
    read_utterances([write("a.txt", one), write("b.txt", other)])
    assert "give a folder for each system" in caplog.text


def test_a_reference_may_be_a_folder_or_name_no_recording(write):
    path = write("truth/call1.txt", "Good morning.\nHello.\n")
    assert read_reference(path.parent) == {"call1": "Good morning. Hello."}
    assert read_reference(path, known_ids=["x"]) == {"x": "Good morning. Hello."}


def test_training_examples_leave_out_ignored_segments_and_unreferenced_recordings(write):
    stm = write(
        "ref.stm", "Call 1 s 0 2 one\nCall 1 s 2 4 IGNORE_TIME_SEGMENT_IN_SCORING\nCall 1 s 4 6 two\n"
    )
    ctm = write("a.ctm", "call A 0 1 one\ncall A 2.5 1 music\ncall A 5 1 too\nother A 0 1 x\n")
    systems, [(utterance, text)] = read_examples([ctm], stm)
    assert (systems, utterance.hypotheses[0].alternatives[0].text, text) == (("a",), "one too", "one two")


def test_checking_ids_against_a_reference(caplog):
    assert check_ids(["u1", "u2"], ["u2", "u1"], "f") == []
    assert check_ids(["u1", "u2"], ["u1"], "f") == ["lacks 1 of the reference's 2 ids: 'u2'"]
    with pytest.raises(AsrfuseError, match="f: its ids do not match"):
        check_ids(["u1", "u2", "u3"], ["u1", "x2", "x3"], "f")
