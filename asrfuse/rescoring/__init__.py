"""Reranks whole candidate sentences by a trained sum of knowledge sources' scores."""

from .candidates import Candidate, CandidateList
from .options import RescoringOptions
from .source import KnowledgeSource, LabelledList, SkipStage

__all__ = ["Candidate", "CandidateList", "KnowledgeSource", "LabelledList", "RescoringOptions", "SkipStage"]
