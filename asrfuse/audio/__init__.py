"""Finding an utterance's sound. Decoding it is in `decoding`, which loads libsndfile."""

from .clips import load_clip

__all__ = ["load_clip"]
