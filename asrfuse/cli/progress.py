"""Progress bars, shown only on a terminal and only once the work has lasted a moment."""

import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from typing import TypeVar

_T = TypeVar("_T")


@contextmanager
def progress_bar(
    total: int | None = None, unit: str = "utt", description: str | None = None
) -> Iterator[Callable[[int], object]]:
    """Give a function that advances the bar by a count."""
    if not sys.stderr.isatty():
        yield lambda count: None
        return
    from tqdm import tqdm

    tqdm.monitor_interval = 0  # No thread: worker processes are forked while a bar is open.
    with tqdm(total=total, unit=unit, desc=description, delay=0.5, leave=False, dynamic_ncols=True) as bar:
        yield bar.update


def progress(
    iterable: Iterable[_T], total: int | None = None, unit: str = "utt", description: str | None = None
) -> Iterator[_T]:
    """Yield the items, advancing a bar by one for each."""
    with progress_bar(total, unit, description) as advance:
        for item in iterable:
            yield item
            advance(1)
