import json
import os
import subprocess
import sys
from importlib.resources import files

import pytest

from asrfuse.cli import main
from asrfuse.cli.input_options import INPUT_FORMATS
from asrfuse.formats.readers import READERS


def fuse(*arguments):
    return main(["fuse", "--method", "rover", *map(str, arguments)])


def fuse_apart(*arguments, **options):
    """In a process of its own, since forking beside other tests' threads is not safe."""
    command = [sys.executable, "-m", "asrfuse", "fuse", "--method", "rover", *map(str, arguments)]
    return subprocess.run(command, capture_output=True, **options)


@pytest.fixture
def three(write):
    return [
        write("a.txt", "u1 i want two cancel\nu2 thanks\n"),
        write("b.trn", "i want to counsel (u1)\nthanks (u2)\n"),
        write(
            "c.ctm", "".join(f"u1 1 {at} 1 {word}\n" for at, word in enumerate(["i", "want", "to", "cancel"]))
        ),
    ]


def many(write, system, count=700):
    messages = (
        {"utterance_id": f"u{n}", "system": system, "alternatives": [{"text": f"call {n} {system}"}]}
        for n in range(count)
    )
    return write(f"{system}.jsonl", "".join(json.dumps(message) + "\n" for message in messages))


def test_files_of_different_formats_are_fused(three, capsys):
    assert fuse(*three) == 0
    first, second = map(json.loads, capsys.readouterr().out.splitlines())
    assert (first["text"], first["systems"], first["words"][2]["start"]) == (
        "i want to cancel",
        ["a", "b", "c"],
        2,
    )
    assert (second["text"], second["missing"]) == ("thanks", ["c"])


def test_the_outputs_extension_chooses_its_format(three, tmp_path):
    assert fuse(*three, "-o", tmp_path / "out.trn") == 0
    assert (tmp_path / "out.trn").read_text() == "i want to cancel (u1)\nthanks (u2)\n"


def test_an_input_is_never_overwritten(three, capsys):
    assert fuse(*three, "-o", three[0]) == 1
    assert "both an input and the output" in capsys.readouterr().err


def test_inputs_with_nothing_in_them_are_an_error(write, capsys):
    assert fuse(write("a.txt", "")) == 1
    assert "hold no transcript" in capsys.readouterr().err


def test_several_processes_write_the_same_bytes(write):
    paths = [many(write, system) for system in "abc"]
    alone = fuse_apart(*paths, "--jobs", 1).stdout
    assert alone.count(b"\n") == 700
    assert fuse_apart(*paths, "--jobs", 3).stdout == alone


def test_a_fault_found_late_in_a_worker_keeps_the_earlier_output(write, tmp_path):
    good, bad = many(write, "a"), many(write, "b")
    bad.write_text(bad.read_text().replace('"call 650 b"', "650"))
    output = write("out.jsonl", "good")
    done = fuse_apart(good, bad, "--jobs", 2, "-o", output, text=True)
    assert (done.returncode, done.stderr.count("\n")) == (1, 1)
    assert "b.jsonl, line 651: Expected `str`" in done.stderr
    assert (output.read_text(), sorted(os.listdir(tmp_path))) == ("good", ["a.jsonl", "b.jsonl", "out.jsonl"])


def test_standard_input_is_read():
    assert fuse_apart("-", "--format", "text", input="u1 naïve\n".encode()).stdout == "u1 naïve\n".encode()


def test_the_audio_folder_reaches_the_acoustic_stage(capsys):
    sample = files("asrfuse") / "sample"
    paths = [sample / f"{system}.jsonl" for system in ("whisper", "wav2vec2", "pocketsphinx")]
    options = ["--model", sample / "sample.model", "--audio", sample / "audio", "--jobs", 1]
    assert main(["fuse", *map(str, [*paths, *options])]) == 0
    results = map(json.loads, capsys.readouterr().out.splitlines())
    heard = {result["utterance_id"] for result in results if "acoustic" in result["stages"]}
    assert heard == {clip.name.rpartition(".")[0] for clip in (sample / "audio").iterdir()}


def test_the_option_lists_every_reader():
    assert list(INPUT_FORMATS) == list(READERS)


def test_seven_vendors_give_one_good_transcript(corpora, capsys):
    assert main(["fuse", *map(str, sorted((corpora / "vendors" / "same-dialogue").glob("*.json")))]) == 0
    text = json.loads(capsys.readouterr().out)["text"].lower().replace(",", "").replace(".", "")
    assert "what's your name? i'm chihiro nice to meet you chihiro" in text
