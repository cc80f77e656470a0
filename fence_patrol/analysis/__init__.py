"""Will a fleet settle, how soon, and what to change if not."""
