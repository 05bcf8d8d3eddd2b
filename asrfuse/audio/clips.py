"""A folder of clips, each named after its utterance."""

import os
from pathlib import Path, PurePath

from ..errors import AsrfuseError
from ..schemas import Audio

SUFFIXES = (".wav", ".flac", ".WAV", ".FLAC")


def load_clip(
    directory: str | os.PathLike[str], utterance_id: str, channel: int | None = None
) -> Audio | None:
    """Return `<utterance_id>.wav` or `.flac` from the folder, undecoded, or None if there is neither.

    `channel` counts from 0 and applies to clips with several; without it the loudest is used.
    """
    if not os.path.isdir(directory):
        raise AsrfuseError(f"{os.fspath(directory)}: not a folder of audio clips")
    name = PurePath(utterance_id)
    # Ids come from outside, and must not lead out of the folder.
    if name.anchor or ".." in name.parts:
        return None
    for suffix in SUFFIXES:
        path = Path(directory, utterance_id + suffix)
        if os.path.isfile(path):
            try:
                data = path.read_bytes()
            except OSError:
                data = b""  # Reported as corrupt audio, so that one bad file loses no utterance.
            return Audio(utterance_id, data, channel=channel)
    return None
