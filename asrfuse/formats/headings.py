"""What the headings of a table's columns mean."""

import re

DELIMITERS = "\t,;|"
_ROLES = {
    "id": r"(utterance|utt|segment|recording|clip|sample|audio|file)?_?id|utterance|utt|key",
    "file": r"(audio|wav)?_?(file)?_?(name|path)?|recording|clip",
    "call_id": r"call(_?id)?",
    "speaker": r"speaker(_?id)?",
    "system": r"system|recognizer|engine|model",
    "text": r"text|transcript(ion)?|hyp(othesis)?|prediction|sentence",
    "reference": r"(ref(erence)?|(ground_?)?truth|gold)(_text|_transcript)?",
    "start": r"start(_time)?",
    "end": r"end(_time)?",
    "other": r"duration|date|time(stamp)?|channel|lang(uage)?|status|index|unnamed:_\d+"
    r"|(note|comment|remark)s?|(.*_)?(wer|cer|conf(idence)?|score)",
}


def role_of(heading: str) -> str | None:
    """What a column holds. None is a system's transcripts."""
    name = re.sub(r"[\s-]+", "_", heading[:100].strip().strip('"').lower())
    return next((role for role, names in _ROLES.items() if name and re.fullmatch(names, name)), None)
