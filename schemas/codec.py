"""Messages to and from bytes: msgpack on the wire, JSON accepted too."""

import msgpack
import msgspec

from .messages import Audio, FusedResult, Hypothesis


class MessageError(ValueError):
    """A message cannot be decoded or is over a limit. The text never quotes a transcript."""


def encode(message: Hypothesis | Audio | FusedResult) -> bytes:
    """Return the message as msgpack."""
    return msgpack.packb(msgspec.to_builtins(message, builtin_types=(bytes,)))


def decode_hypothesis(data: bytes) -> Hypothesis:
    """Decode a recognizer's message from msgpack or JSON."""
    try:
        codec = msgspec.json if data.lstrip()[:1] == b"{" else msgspec.msgpack
        return codec.decode(data, type=Hypothesis)
    except (msgspec.MsgspecError, UnicodeDecodeError, RecursionError) as error:
        raise MessageError(str(error)) from None


def decode_result(data: bytes) -> FusedResult:
    """Decode a fused result from msgpack or JSON."""
    try:
        codec = msgspec.json if data.lstrip()[:1] == b"{" else msgspec.msgpack
        return codec.decode(data, type=FusedResult)
    except (msgspec.MsgspecError, UnicodeDecodeError, RecursionError) as error:
        raise MessageError(str(error)) from None
