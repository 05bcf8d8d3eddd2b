"""The worker's side of the consumer group: reading, rebalancing, recovering and committing.

It stands in for Faust's own consumer, which commits past events that an agent still holds.
"""
