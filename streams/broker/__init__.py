"""A single-node Apache Kafka on this machine, for trying asrfuse and for its tests."""

from .process import LocalBroker as LocalBroker
from .process import free_port as free_port
