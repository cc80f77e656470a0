"""The view in a browser: live, of a recording, or as one file."""
