"""The options of every command that reads recognizers' files."""

import argparse
from typing import Any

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
