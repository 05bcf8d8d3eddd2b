"""The Faust agents: thin, one job each."""
