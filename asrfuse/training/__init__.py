"""Fits a model to the user's recognizers."""
