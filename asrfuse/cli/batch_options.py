"""The options that `fuse` and `train` share: where the audio is, and how many processes to use."""

import argparse
import os

from ..errors import AsrfuseError


def add_batch_options(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("--audio", metavar="DIR", help="folder of ID.wav or ID.flac, for the acoustic stage")
    add("--audio-channel", type=int, metavar="N", help="channel of stereo clips, from 0 (default: loudest)")
    add("--jobs", type=int, metavar="N", help="processes (default: every core, on large inputs)")


def check_batch_options(args: argparse.Namespace) -> None:
    if args.jobs is not None and args.jobs < 1:
        raise AsrfuseError("--jobs must be at least 1")
    if args.audio_channel is not None and args.audio_channel < 0:
        raise AsrfuseError("--audio-channel counts from 0")
    if args.audio and not os.path.isdir(args.audio):
        raise AsrfuseError(f"{args.audio}: not a folder of audio clips")
