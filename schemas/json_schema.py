"""JSON Schema for producers in other languages. Run this module to rewrite the files."""

import json
from pathlib import Path

import msgspec

from .messages import Audio, FusedResult, Hypothesis

FILES = {"hypothesis.schema.json": Hypothesis, "audio.schema.json": Audio, "result.schema.json": FusedResult}


def render(kind: type) -> str:
    schema = {"$schema": "https://json-schema.org/draft/2020-12/schema", **msgspec.json.schema(kind)}
    return json.dumps(schema, indent=2) + "\n"


if __name__ == "__main__":
    for name, kind in FILES.items():
        Path(__file__).with_name(name).write_text(render(kind), encoding="utf-8")
