"""How closely `asrfuse rover` follows Debian's `sctk rover` on earnings21/dev, and how fast each is.

usage: python benchmarks/nist_rover.py [--cache DIR] [CASE...]

Each utterance is a recording. Systems that give no times get evenly spread ones, and words without a
confidence get 0.9. With --cache, NIST's output and cost are kept and not measured again.
"""

import argparse
import json
import shutil
import sys
import tempfile
from pathlib import Path

from corpora import ENSEMBLES, system_files
from processes import ASRFUSE, measure
from rapidfuzz.distance import Levenshtein

from asrfuse.formats import read_utterances
from asrfuse.formats.times import spread_words

CASES = {
    "seven": (ENSEMBLES["seven"], "-m meth1 -a 1 -c 0"),
    "three": (ENSEMBLES["three"], "-m meth1 -a 1 -c 0"),
    "avgconf": (["rev-kaldi", "amazon", "kaldi-librispeech"], "-m avgconf -a 0.5 -c 0.7"),
    "maxconf": (["rev-kaldi", "amazon", "kaldi-librispeech"], "-m maxconf -a 0.3 -c 0.6 -s"),
    "by-time": (["speechmatics", "amazon", "google"], "-m meth1 -a 1 -c 0 -T"),
}


def write_ctm_files(folder):
    """Only utterances in which every system has a word: NIST's rover stops at any other."""
    lines = {system: [] for system in ENSEMBLES["seven"]}
    for utterance in read_utterances(system_files("earnings21", "dev", ENSEMBLES["seven"])):
        readings = {h.system: h.alternatives[0] for h in utterance.hypotheses if h.alternatives}
        timed = [word for reading in readings.values() for word in reading.words or ()]
        if sum(bool(reading.text.split()) for reading in readings.values()) < len(lines):
            continue
        span = min(word.start for word in timed), max(word.end for word in timed)
        for system, reading in readings.items():
            words = sorted(reading.words or spread_words(reading.text, *span), key=lambda word: word.start)
            lines[system] += [
                f"{utterance.utterance_id} A {word.start:.3f} {word.end - word.start:.3f} "
                f"{word.word.replace(' ', '_')} {0.9 if word.confidence is None else word.confidence}\n"
                for word in words
            ]
    for system, text in lines.items():
        (folder / f"{system}.ctm").write_text("".join(text), encoding="utf-8")


def share_alike(ours, theirs, key):
    """One minus the edit distance, recording by recording, over NIST's length."""
    recordings = {}
    for side, path in enumerate((ours, theirs)):
        for line in path.read_text(encoding="utf-8").splitlines():
            recordings.setdefault(line.split()[0], ([], []))[side].append(key(line))
    differing = sum(Levenshtein.distance(*sides) for sides in recordings.values())
    return differing, sum(len(nist) for _, nist in recordings.values())


def run_case(name, folder):
    systems, flags = CASES[name]
    arguments = [part for s in systems for part in ("-h", str(folder / f"{s}.ctm"), "ctm")] + flags.split()
    ours, theirs, cost = (folder / f"{name}.{suffix}" for suffix in ("ours", "nist", "cost"))
    if not cost.exists():
        cost.write_text(json.dumps(measure(["sctk", "rover", *arguments, "-o", str(theirs)])))
    _, nist_seconds, nist_memory = json.loads(cost.read_text())
    _, seconds, memory = measure([*ASRFUSE, "rover", *arguments, "-o", str(ours)])
    words, total = share_alike(ours, theirs, lambda line: line.split()[4])
    lines, _ = share_alike(ours, theirs, str)
    print(
        f"| {name} | `{flags}` | {total:,} | {words} | {lines} | {nist_seconds:.1f} s, {nist_memory:,.0f} MB "
        f"| {seconds:.1f} s, {memory:,.0f} MB |",
        flush=True,
    )


def main():
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("cases", nargs="*", metavar="CASE", help=", ".join(CASES))
    parser.add_argument("--cache", type=Path, metavar="DIR")
    args = parser.parse_args()
    if not shutil.which("sctk"):
        sys.exit("skipped: Debian's sctk is not installed")
    with tempfile.TemporaryDirectory() as scratch:
        folder = args.cache or Path(scratch)
        folder.mkdir(parents=True, exist_ok=True)
        if not all((folder / f"{system}.ctm").exists() for system in ENSEMBLES["seven"]):
            write_ctm_files(folder)
        print("| case | flags | words | words that differ | lines that differ | NIST | asrfuse |")
        print("| --- " * 7 + "|")
        for name in args.cases or CASES:
            run_case(name, folder)


if __name__ == "__main__":
    main()
