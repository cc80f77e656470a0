"""The nodes that drive, watch or simulate real bases."""
