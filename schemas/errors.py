"""The error that every decoder raises."""


class MessageError(ValueError):
    """A message cannot be decoded or is over a limit. The text never quotes a transcript."""
