"""Fused results in each output format."""

import os
from collections.abc import Iterable
from itertools import groupby, pairwise
from pathlib import Path
from urllib.parse import quote

from ..errors import AsrfuseError
from ..schemas import FusedResult, decode_result, encode_json
from ..utterance import Utterance
from . import ctm, kaldi, plain, subtitles, trn
from .ids import examples
from .output import atomic_output

_LINE_WRITERS = {"text": kaldi.render, "plain": plain.render, "trn": trn.render}
_SUBTITLES = ("srt", "vtt")
_BY_SUFFIX = {".txt": "text", ".ctm": "ctm", ".trn": "trn", ".srt": "srt", ".vtt": "vtt"}


def format_for(output: str | None) -> str:
    """The format that an output's name implies."""
    return _BY_SUFFIX.get(Path((output or "").lower().removesuffix(".gz")).suffix, "jsonl")


def render(results: Iterable[FusedResult], utterances: Iterable[Utterance], kind: str) -> bytes:
    """One batch, for `write`. Subtitles are laid out only once all are in, so they travel as JSON Lines."""
    if kind in _LINE_WRITERS:
        return "".join(map(_LINE_WRITERS[kind], results)).encode()
    if kind == "ctm":
        channels = (next((h.channel for h in u.hypotheses if h.channel), None) for u in utterances)
        return "".join(map(ctm.render, results, channels)).encode()
    return b"".join([encode_json(result) + b"\n" for result in results])


def write(batches: Iterable[bytes], output: str | None, kind: str) -> None:
    if kind in _SUBTITLES:
        _write_subtitles(
            [decode_result(line) for batch in batches for line in batch.splitlines()], output, kind
        )
        return
    with atomic_output(output) as file:
        for batch in batches:
            file.write(batch)


def _write_subtitles(results: list[FusedResult], output: str | None, kind: str) -> None:
    """One file holds one call; a folder takes a file for each."""
    to_folder = output is not None and (os.path.isdir(output) or output.endswith(("/", os.sep)))
    calls: dict[str, list[FusedResult]] = {}
    for call, group in groupby(results, key=lambda result: result.call_id or _recording(result, to_folder)):
        calls.setdefault(call, []).extend(group)
    texts = {call: subtitles.render(members, kind).encode() for call, members in calls.items()}
    if output is not None and to_folder:
        os.makedirs(output, exist_ok=True)
        files: dict[str | None, bytes] = {
            os.path.join(output, f"{quote(call, safe=' ')}.{kind}"): text for call, text in texts.items()
        }
    elif len(calls) > 1 or _overlap(results):
        names = examples(calls if len(calls) > 1 else (result.utterance_id for result in results))
        raise AsrfuseError(f"one subtitle file cannot hold several recordings ({names}): give -o FOLDER/")
    else:
        files = {output: b"".join(texts.values())}
    for path, text in files.items():
        with atomic_output(path) as file:
            file.write(text)


def _recording(result: FusedResult, to_folder: bool) -> str:
    return result.utterance_id if to_folder else ""


def _overlap(results: list[FusedResult]) -> bool:
    """Whether utterances that name no call are on clocks of their own."""
    spans = sorted(
        (result.words[0].start or 0.0, result.words[-1].end or 0.0)
        for result in results
        if result.words and not result.call_id
    )
    overlaps = sum(later[0] < earlier[1] - 0.2 for earlier, later in pairwise(spans))
    return 2 * overlaps >= len(spans) > 1
