"""SRT and WebVTT."""

import html
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from ..errors import AsrfuseError
from ..schemas import FusedResult
from ..schemas.limits import MAX_WORDS
from .record import Record, phrases_record
from .textfile import TextFile
from .times import filled_times, spread_words

_TIME = r"(?:(\d{1,7}):)?(\d{1,2}):(\d{1,2})(?:[.,:](\d{1,9}))?"
# With brackets and text on the same line, it is what Whisper's command lines print.
CUE_TIMES = re.compile(rf"(\[)?{_TIME}\s*-->\s*{_TIME}(?(1)\](.*)|(?!\S))")
_STYLING = re.compile(r"</?(?:[biuc]|v|font|lang|ruby|rt)(?:[ .][^<>]*)?>|<\d[\d:.]*>|\{\\[^{}]*\}", re.I)
_MAX_CUE_CHARACTERS = 84
_MAX_CUE_SECONDS = 7.0
_MAX_PAUSE_SECONDS = 1.0


@dataclass(slots=True)
class _Cue:
    start: float
    end: float
    text: str


def read(file: TextFile) -> Iterator[Record]:
    cues = sorted(_read_cues(file), key=lambda cue: cue.start)
    words = [
        word
        for cue in cues
        for word in spread_words(html.unescape(_STYLING.sub("", cue.text)), cue.start, cue.end)
    ]
    yield phrases_record(words)


def _read_cues(file: TextFile) -> Iterator[_Cue]:
    times: re.Match[str] | None = None
    lines: list[str] = []
    size = 0
    for number, line in file.lines():
        size += len(line.split()) or 1
        if size > 3 * MAX_WORDS:  # Cues' numbers and times are counted too.
            raise file.error(f"one recording is over the limit of {MAX_WORDS:,} words", number)
        if found := CUE_TIMES.match(line):
            if times:
                yield _cue(times, lines, before_another=True)
            times, lines = found, [found[10]] if found[10] else []
        elif re.match(r"[\d:.,]+\s*--?>", line):
            raise file.error("a cue's times must look like 00:01:02,500 --> 00:01:04,000", number)
        else:
            lines.append(line)
    if times:
        yield _cue(times, lines, before_another=False)
    elif any(lines) and not next(filter(None, lines)).startswith("WEBVTT"):
        raise file.error("no line holds a cue's times, such as 00:01:02,500 --> 00:01:04,000")


def _cue(times: re.Match[str], lines: list[str], before_another: bool) -> _Cue:
    """`lines` run up to the next cue's times, so they may end with its number or name."""
    named = len(lines) > 1 and not lines[-2]
    if before_another and lines and not times[1] and (named or (len(lines) > 1 and lines[-1].isdecimal())):
        lines = lines[:-1]
    first, *later = "\n".join(lines).split("\n\n")
    blocks = [
        first,
        *(block for block in later if not block.lstrip().startswith(("NOTE", "STYLE", "REGION"))),
    ]
    start, end = (
        int(hours or 0) * 3600 + int(minutes) * 60 + float(f"{seconds}.{fraction or 0}")
        for hours, minutes, seconds, fraction in (times.groups()[1:5], times.groups()[5:9])
    )
    return _Cue(start, end, " ".join(blocks))


def render(results: Sequence[FusedResult], kind: str) -> str:
    """One call's results as `srt` or `vtt`."""
    cues = sorted((cue for result in results for cue in _cut_into_cues(result)), key=lambda cue: cue.start)
    blocks = ["WEBVTT\n"] if kind == "vtt" else []
    for number, cue in enumerate(cues, 1):
        times = f"{_clock(cue.start)} --> {_clock(max(cue.end, cue.start + 0.001))}"
        if kind == "vtt":
            blocks.append(f"{times}\n{html.escape(cue.text, quote=False)}\n")
        else:
            blocks.append(f"{number}\n{times.replace('.', ',')}\n{cue.text.replace('-->', '->')}\n")
    return "".join(block + "\n" for block in blocks)


def _cut_into_cues(result: FusedResult) -> list[_Cue]:
    if result.words and all(word.start is None for word in result.words):
        raise AsrfuseError(f"subtitles need word times, and no input has any for {result.utterance_id!r}")
    cues: list[_Cue] = []
    position = 0
    for word, (start, end) in zip(result.words, filled_times(result.words), strict=True):
        # The text knows which words have a space before them; in Chinese or Thai few do.
        space = "" if result.text.startswith(word.word, position) else " "
        position = max(result.text.find(word.word, position), position) + len(word.word)
        text = " ".join(word.word.split())
        if cues and _has_room(cues[-1], text, start, end):
            cues[-1].text += space + text
            cues[-1].end = max(cues[-1].end, end)
        else:
            cues.append(_Cue(start, end, text))
    return cues


def _has_room(cue: _Cue, text: str, start: float, end: float) -> bool:
    return (
        len(cue.text) + len(text) < _MAX_CUE_CHARACTERS
        and end - cue.start <= _MAX_CUE_SECONDS
        and start - cue.end <= _MAX_PAUSE_SECONDS
        and not (cue.text.endswith(tuple(".?!。？！")) and cue.end - cue.start >= 1)
    )


def _clock(seconds: float) -> str:
    minutes, milliseconds = divmod(round(seconds * 1000), 60_000)
    return f"{minutes // 60:02}:{minutes % 60:02}:{milliseconds / 1000:06.3f}"
