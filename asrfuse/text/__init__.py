"""Text in two forms: normalized tokens to compare, and the written words that they came from."""

from .plain import scoring_words, tokens

__all__ = ["scoring_words", "tokens"]
