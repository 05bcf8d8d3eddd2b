"""Joins records by utterance. Nothing here waits or talks to Kafka: the time is an argument."""
