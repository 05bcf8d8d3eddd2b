"""What a whole process costs."""

import os
import subprocess
import sys
from collections.abc import Sequence
from typing import NamedTuple

ASRFUSE = (sys.executable, "-m", "asrfuse")

# A child's peak memory starts at its parent's, so a small process in between starts and measures it.
_STOPWATCH = """
import os, sys, time
start = time.perf_counter()
quiet = [(os.POSIX_SPAWN_OPEN, 1, os.devnull, os.O_WRONLY, 0)]
_, status, usage = os.wait4(os.posix_spawnp(sys.argv[1], sys.argv[1:], os.environ, file_actions=quiet), 0)
print(time.perf_counter() - start, usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1024)
sys.exit(status != 0)
"""


class Cost(NamedTuple):
    seconds: float
    cpu_seconds: float
    megabytes: float


def measure(command: Sequence[object], runs: int = 1, one_core: bool = True) -> Cost:
    """The run with the median time."""
    cores = sorted(os.sched_getaffinity(0))
    environment = {name: value for name, value in os.environ.items() if name != "PYTHONDONTWRITEBYTECODE"}
    costs = []
    for _ in range(runs):
        done = subprocess.run(
            [sys.executable, "-S", "-c", _STOPWATCH, *map(str, command)],
            capture_output=True,
            text=True,
            env=environment,
            preexec_fn=lambda: os.sched_setaffinity(0, cores[-1:] if one_core else cores),
        )
        if done.returncode:
            sys.exit(f"failed: {' '.join(map(str, command))}\n{done.stderr}")
        costs.append(Cost(*map(float, done.stdout.split())))
    return sorted(costs)[runs // 2]
