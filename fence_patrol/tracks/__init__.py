"""Other people's logs, and the step from their fixes to the stretches that were watched."""
