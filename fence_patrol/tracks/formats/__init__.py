"""One reader for each format of log, and what they share."""
