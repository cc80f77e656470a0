"""From a fleet and options to running processes."""
