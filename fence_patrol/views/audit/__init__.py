"""The report of an audit, for a reader who has never heard of idleness, and its lapses file."""
