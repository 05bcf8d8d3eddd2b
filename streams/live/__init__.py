"""The page of `asrfuse tail --web`: calls as they happen."""

from .view import LiveView as LiveView
