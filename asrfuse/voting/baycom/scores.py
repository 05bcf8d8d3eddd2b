"""The scores that each recognizer attaches to its vote. BAYCOM assumes nothing about their scale."""

import numpy as np

from ..posteriors import list_of_reading, score_gaps
from ..table import NULL_ID, Floats, Table


def vote_scores(table: Table, whole_answers: bool) -> dict[str, Floats]:
    """Each score by name, as [slot, column]; NaN where a recognizer does not give it."""
    readings = table.readings
    of_reading: dict[str, list[float | None]] = {
        "confidence": [reading.alternative.confidence for reading in readings],
        "score": [reading.alternative.score for reading in readings],
    }
    for name in sorted({name for reading in readings for name in reading.alternative.scores or ()}):
        of_reading[f"scores.{name}"] = [(reading.alternative.scores or {}).get(name) for reading in readings]
    scores = {name: np.array(values, np.float64) for name, values in of_reading.items()}
    lists = list_of_reading(table)
    margins = np.full(lists.max() + 1, np.nan)
    second = table.reading_rank == 1
    margins[lists[second]] = score_gaps(table)[second]
    scores["margin"] = margins[lists]
    if whole_answers:
        confidences = [
            [mark.confidence for mark in reading.marks if mark.confidence is not None] for reading in readings
        ]
        scores["weakest word"] = np.array([min(values, default=np.nan) for values in confidences])
    of_arc = {name: values[table.arc_reading] for name, values in scores.items()}
    if not whole_answers:
        start, end, of_arc["word confidence"] = table.marks
        letters = np.array([len(token) for token in table.tokens])[table.arc_token]
        of_arc["seconds per letter"] = (end - start) / (letters + 1)
        of_arc["letters"] = np.where(table.arc_token == NULL_ID, 0.0, letters)
    return {name: table.by_column(values, np.nan) for name, values in of_arc.items()}
