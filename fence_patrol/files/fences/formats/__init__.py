"""One reader for each format that needs no extra. Each returns the lines that it finds."""
