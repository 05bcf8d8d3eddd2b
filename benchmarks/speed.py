"""Rebuild the speed tables of docs/benchmarks.md: asrfuse beside its peers on earnings21/dev, on one core.

usage: python benchmarks/speed.py [three] [seven] [growth] [recordings] [start]

Needs Debian's sctk and `pip install ".[benchmarks]"`. Each figure is of a whole process. asrfuse reads the
recognizers' gzipped messages; the peers get plain files of words normalized beforehand, which favours them.
"""

import gzip
import json
import shutil
import sys
import tempfile
from collections.abc import Callable, Iterator
from functools import partial
from importlib.util import find_spec
from itertools import accumulate
from pathlib import Path

from corpora import ENSEMBLES, split_folder, system_files, yardstick
from processes import ASRFUSE, measure
from speed_peers import PEERS
from tables import print_table

WAYS = {"asrfuse `--method rover`": ["--method", "rover"], "asrfuse, shipped voter": []}
SILENCE = "_silence_"

ROUNDS = 3

Contender = tuple[list, Callable[[], dict[str, dict[str, str]]]]
"""A command, and how to read its results once it has run."""


def compare(ensemble: str, folder: Path) -> None:
    if not (shutil.which("sctk") and find_spec("crowdkit") and find_spec("asr_ensemble")):
        sys.exit(__doc__)
    scorer, files = yardstick(), system_files("earnings21", "dev", ENSEMBLES[ensemble])
    truth = scorer.read_reference(split_folder("earnings21", "dev") / "reference.txt")
    heard = [scorer.read_results(file) for file in files]
    texts = {key: [scorer.normalize(own.get(key, {}).get("text", "")) for own in heard] for key in truth}
    peers = {"NIST rover": nist_rover(texts, folder), **{name: peer(name, texts, folder) for name in PEERS}}
    model = folder / "model"
    reference = split_folder("earnings21", "train") / "reference.txt"
    examples = system_files("earnings21", "train", ENSEMBLES[ensemble])
    training = measure([*ASRFUSE, "train", *examples, "--reference", reference, "-o", model], one_core=False)
    ways = {**WAYS, "asrfuse, trained voter": ["--model", model]}
    contenders = peers | {name: our_way(files, flags, folder) for name, flags in ways.items()}
    # A shared machine slows down for minutes at a time, so all take turns and each one's best round counts.
    runs = {}
    for _ in range(ROUNDS):
        for name, (command, read) in contenders.items():
            cost = measure(command)
            if name not in runs or cost < runs[name][0]:
                runs[name] = cost, read()
    nist, fastest = runs["NIST rover"][0].seconds, min(runs[name][0].seconds for name in peers)
    print_table(
        [ensemble, "WER %", "seconds", "peak MB", "times NIST rover", "times the fastest peer"],
        (
            [
                *(name, f"{scorer.wer(truth, results):.2f}", f"{cost.seconds:.2f}", f"{cost.megabytes:,.0f}"),
                *(f"{nist / cost.seconds:.1f}", f"{fastest / cost.seconds:.1f}"),
            ]
            for name, (cost, results) in runs.items()
        ),
    )
    print(f"Training, on all cores: {training.seconds:.0f} s, largest process {training.megabytes:,.0f} MB\n")


def our_way(files: list[Path], flags: list, folder: Path) -> Contender:
    output = folder / "fused.jsonl"
    return [*ASRFUSE, "fuse", *files, *flags, "-o", output], lambda: yardstick().read_results(output)


def peer(name: str, texts: dict[str, list[str]], folder: Path) -> Contender:
    source, target = folder / "texts.json", folder / "peer.json"
    source.write_text(json.dumps(list(texts.values())))

    def read() -> dict[str, dict[str, str]]:
        return {key: {"text": text} for key, text in zip(texts, json.loads(target.read_text()), strict=True)}

    return [sys.executable, Path(__file__).with_name("speed_peers.py"), name, source, target], read


def nist_rover(texts: dict[str, list[str]], folder: Path) -> Contender:
    """Each utterance is a recording. NIST's tool stops at one with no word, so silence is given one."""
    inputs = []
    for number, own in enumerate(zip(*texts.values(), strict=True)):
        path = folder / f"{number}.ctm"
        with path.open("w", encoding="utf-8") as file:
            for key, text in zip(texts, own, strict=True):
                words = text.split() or [SILENCE]
                step = 10 / len(words)
                file.writelines(f"{key} A {at * step:.3f} {step:.3f} {w} 1\n" for at, w in enumerate(words))
        inputs += ["-h", path, "ctm"]
    output = folder / "nist.ctm"

    def read() -> dict[str, dict[str, str]]:
        found: dict[str, list[str]] = {}
        for fields in map(str.split, output.read_text(encoding="utf-8").splitlines()):
            if fields[4] != SILENCE:
                found.setdefault(fields[0].lower(), []).append(fields[4])
        return {key: {"text": " ".join(found.get(key.lower(), []))} for key in texts}

    return ["sctk", "rover", *inputs, "-o", output, "-m", "meth1", "-a", "1", "-c", "0"], read


def growth(folder: Path) -> None:
    files = system_files("earnings21", "dev", ENSEMBLES["seven"])
    for file in files:
        messages = list(map(json.loads, yardstick().lines(file)))
        with gzip.open(folder / file.name, "wt", compresslevel=1) as larger:
            for copy in range(10):
                renamed = ({**one, "utterance_id": f"{copy}-{one['utterance_id']}"} for one in messages)
                larger.writelines(json.dumps(one, separators=(",", ":")) + "\n" for one in renamed)

    def rows() -> Iterator[list[str]]:
        for name, flags in WAYS.items():
            once = measure([*ASRFUSE, "fuse", *files, *flags], runs=3)
            tenfold = [*ASRFUSE, "fuse", *(folder / file.name for file in files), *flags]
            alone, spread = measure(tenfold), measure(tenfold, one_core=False)
            memory = f"{once.megabytes:.0f} to {alone.megabytes:.0f}"
            yield [
                name,
                f"{alone.seconds / once.seconds:.1f}",
                memory,
                f"{alone.seconds / spread.seconds:.1f}",
            ]

    print_table(["ten times the utterances", "times the time", "peak MB", "speed-up on all cores"], rows())


def recordings(folder: Path) -> None:
    """The utterances of `train` end to end as one uncut recording, with and without times."""
    systems, reference = ENSEMBLES["seven"], split_folder("earnings21", "train") / "reference.txt"
    heard = [yardstick().read_results(file) for file in system_files("earnings21", "train", systems)]
    said = dict(line.partition(" ")[::2] for line in yardstick().lines(reference))

    def rows() -> Iterator[list[str]]:
        for size in (10_000, 100_000):
            totals = accumulate(len(text.split()) for text in said.values())
            keys = [key for key, total in zip(said, totals, strict=True) if total <= size]
            for timed in (False, True):
                files = [folder / f"{system}.jsonl" for system in systems]
                for file, own in zip(files, heard, strict=True):
                    whole = end_to_end([own.get(key, {"text": ""}) for key in keys], timed)
                    file.write_text(json.dumps({"utterance_id": "call", "system": file.stem, **whole}))
                costs = [measure([*ASRFUSE, "fuse", *files, *flags]) for flags in WAYS.values()]
                cells = (f"{cost.seconds:.1f} s, {cost.megabytes:.0f} MB" for cost in costs)
                yield [f"{size:,} words, {'timed' if timed else 'text only'}", *cells]

    print_table(["one recording, seven systems", *WAYS], rows())


def end_to_end(alternatives: list[dict], timed: bool) -> dict:
    """Each utterance gets a minute of its own."""
    words = [
        {**word, "start": word["start"] + shift, "end": word["end"] + shift}
        for at, one in enumerate(alternatives)
        if timed and one.get("words")
        for shift in [60 * at - one["words"][0]["start"]]
        for word in one["words"]
    ]
    return {"alternatives": [{"text": " ".join(one["text"] for one in alternatives), "words": words}]}


def start(folder: Path) -> None:
    files = [folder / f"{name}.txt" for name in "abc"]
    for file, text in zip(
        files, ("i want to cancel", "I want two cancel", "I want to counsel."), strict=True
    ):
        file.write_text(f"call-1 {text}\n")
    commands = {
        "`python -c pass`": [sys.executable, "-c", "pass"],
        "`asrfuse --help`": [*ASRFUSE, "--help"],
        "`asrfuse fuse` on three short files": [*ASRFUSE, "fuse", *files],
    }
    rows = ([name, f"{measure(command, runs=5).seconds:.2f}"] for name, command in commands.items())
    print_table(["start-up", "seconds"], rows)


if __name__ == "__main__":
    parts = {name: partial(compare, name) for name in ("three", "seven")}
    parts |= {part.__name__: part for part in (growth, recordings, start)}
    if not set(sys.argv[1:]) <= parts.keys():
        sys.exit(__doc__)
    for chosen in sys.argv[1:] or parts:
        with tempfile.TemporaryDirectory() as scratch:
            parts[chosen](Path(scratch))
