"""The other combiners, each run as its own process on words that are already normalized.

usage: python benchmarks/speed_peers.py NAME IN.json OUT.json
"""

import json
import sys
from pathlib import Path


def crowd_kit(texts: list[list[str]]) -> list[str]:
    import pandas
    from crowdkit.aggregation import ROVER

    rows = [(task, worker, text) for task, own in enumerate(texts) for worker, text in enumerate(own)]
    table = pandas.DataFrame(rows, columns=["task", "worker", "text"])
    return ROVER(str.split, " ".join).fit_predict(table).sort_index().tolist()


def asr_ensemble(texts: list[list[str]], kind: str) -> list[str]:
    from asr_ensemble import ensemble_text_lists

    return ensemble_text_lists(
        texts, normalize=False, char_level=False, ensemble_type=kind, max_workers=1, verbose=False
    )


PEERS = {
    "crowd-kit": crowd_kit,
    "asr-ensemble median": lambda texts: asr_ensemble(texts, "median"),
    "asr-ensemble median_extended": lambda texts: asr_ensemble(texts, "median_extended"),
}

if __name__ == "__main__":
    name, source, target = sys.argv[1:]
    Path(target).write_text(json.dumps(PEERS[name](json.loads(Path(source).read_text()))))
