"""The options of every command that reads recognizers' files."""

import argparse
import os
from typing import Any

from ..errors import AsrfuseError

INPUT_FORMATS = ("json", "kaldi", "txt", "lines", "ctm", "stm", "trn", "srt", "vtt", "csv")


def add_input_options(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("reading")
    group.add_argument(
        "--input-format",
        choices=INPUT_FORMATS,
        metavar="NAME",
        help=f"one of {', '.join(INPUT_FORMATS)} (default: told from each file's content)",
    )
    group.add_argument(
        "--encoding", metavar="NAME", help="code page of files that are not Unicode, such as cp1252"
    )


def input_options(args: argparse.Namespace) -> dict[str, Any]:
    """Keyword arguments for the readers of `asrfuse.formats`."""
    return {"encoding": args.encoding, "input_format": args.input_format}


def refuse_overwriting(output: str | None, inputs: list[str]) -> None:
    """A glob that is run a second time takes in the first run's output."""
    if (
        output
        and os.path.isfile(output)
        and any(os.path.isfile(p) and os.path.samefile(p, output) for p in inputs)
    ):
        raise AsrfuseError(f"{output} is both an input and the output")
