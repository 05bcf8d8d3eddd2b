"""Message types, limits and codecs. Imports nothing else of asrfuse."""

from .codec import MessageError, decode_hypothesis, decode_result, encode
from .messages import Alternative, Audio, FusedResult, Hypothesis, Word

__all__ = [
    "Alternative",
    "Audio",
    "FusedResult",
    "Hypothesis",
    "MessageError",
    "Word",
    "decode_hypothesis",
    "decode_result",
    "encode",
]
