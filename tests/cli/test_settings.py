from pathlib import Path

import pytest

from asrfuse import AsrfuseError
from asrfuse.cli.main import COMMANDS, command_parser
from asrfuse.cli.settings import parse_with_settings

SAVED = str(Path(__file__).with_name("settings-v1.toml"))


def parse(command, *arguments):
    return parse_with_settings(command, list(arguments), command_parser, COMMANDS)


def test_a_version_1_file_opens():
    run, fuse = parse("run", "--config", SAVED), parse("fuse", "a.txt", "--config", SAVED)
    assert (run.broker, run.systems, run.deadline_ms, run.tls) == ("kafka:9092", "aws,deepgram", 500, True)
    assert (fuse.method, fuse.format) == ("rover", "plain")


def test_a_flag_beats_a_variable_which_beats_the_file(monkeypatch):
    monkeypatch.setenv("ASRFUSE_CONFIG", SAVED)
    monkeypatch.setenv("ASRFUSE_DEADLINE_MS", "700")
    assert parse("run").deadline_ms == 700
    assert parse("run", "--deadline-ms=900").deadline_ms == 900


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("dedline-ms = 5", "unknown setting 'dedline-ms'"),
        ("[walk]\nrate = 1", r"\[walk\] is not a command"),
        ('deadline-ms = "soon"', "deadline-ms: expected a whole number"),
        ("version = 2", "settings version 2"),
        ("broker = ", "not valid TOML"),
    ],
)
def test_a_bad_file_is_named_with_its_cause(tmp_path, text, cause):
    path = tmp_path / "asrfuse.toml"
    path.write_text(text)
    with pytest.raises(AsrfuseError, match=f"asrfuse.toml: {cause}"):
        parse("run", "--config", str(path))


def test_a_bad_variable_is_named(monkeypatch):
    monkeypatch.setenv("ASRFUSE_METHOD", "best")
    with pytest.raises(AsrfuseError, match="ASRFUSE_METHOD: 'best' is not one of"):
        parse("fuse", "a.txt")
