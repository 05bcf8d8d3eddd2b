"""Responses as the speech services and engines emit them. One module for each vendor."""

from .recording import Recording as Recording
