"""Records on an input topic: one of our messages, or a vendor's response or event as it came."""

from ..schemas import Hypothesis, MessageError, decode_hypothesis
from ..schemas.codec import id_from_key
from ..schemas.documents import parse_document
from .ids import channel_letter
from .json_files import is_ours
from .vendors import Recording


def decode_record(data: bytes, key: str | bytes | None, system: str) -> list[Hypothesis]:
    """Decode a record of `system`'s topic, or raise `MessageError`.

    Our own message comes back as it is. A vendor's takes its id from the key, with `-B`, `-C` and so on
    for channels after the first; an event that holds no speech, such as a session's start, gives nothing.
    """
    try:
        return [decode_hypothesis(data)]
    except MessageError as error:
        fault = error
    document = parse_document(data)
    if isinstance(document, dict) and is_ours(document):
        raise fault
    recording = Recording()
    recording.add(document)
    if recording.vendor is None and isinstance(document, list):
        raise fault
    utterance_id = id_from_key(key, "a vendor's response")
    hypotheses = []
    for channel, hypothesis in recording.channels():
        hypothesis.utterance_id = f"{utterance_id}-{channel_letter(channel)}" if channel else utterance_id
        hypothesis.system = system
        hypotheses.append(hypothesis)
    return hypotheses
