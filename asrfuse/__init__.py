"""Fuse several speech recognizers' outputs into one better transcript."""
