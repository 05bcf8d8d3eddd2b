"""The Faust app, topics, settings, commit handling, metrics and the local broker."""
