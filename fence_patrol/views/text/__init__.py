"""Results, advice and progress as text, and the live view in a terminal."""
