"""The page that `asrfuse score --html` writes: one file, with no script and nothing to fetch."""

from .page import render_page as render_page
