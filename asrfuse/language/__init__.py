"""What asrfuse knows of language: n-gram models, and whether a text is English."""
