"""What asrfuse refuses to take. Each limit is far above real use, and bounds time and memory."""

MAX_MESSAGE_BYTES = 64 * 2**20
"""One message, one line of a file, or one vendor's response."""

MAX_TABLE_BYTES = 256 * 2**20
MAX_TABLE_CELLS = 4_000_000
"""A CSV or TSV file, which is read whole."""

MAX_WORDS = 250_000
"""One alternative: more than a day of speech."""

MAX_CHARACTERS = 10 * MAX_WORDS
"""One alternative's text."""

MAX_ALTERNATIVES = 1_000
MAX_SCORES = 100
MAX_SYSTEMS = 64

MAX_NAME_LENGTH = 1_024
"""An id, a system, a speaker or a label."""

MAX_SECONDS = 1e10
"""A time. Seconds since 1970 fit."""

MAX_NESTING = 100
"""Levels of lists and objects. Unknown fields of our own messages are skipped unread, and may go deeper."""

MAX_CONTAINERS = 1_000_000
"""Lists and objects in a document whose shape is not known beforehand."""

MAX_VALUES = 3_000_000
"""Values of any kind in such a document."""
