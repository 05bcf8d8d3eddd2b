"""A single-node Apache Kafka on this machine, for trying asrfuse and for its tests."""

from .process import LocalBroker, free_port

__all__ = ["LocalBroker", "free_port"]
