"""Pictures and animations, drawn with matplotlib."""
