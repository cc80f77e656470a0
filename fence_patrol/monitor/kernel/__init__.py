"""The inner loops of measuring. `acceleration.compiling` says how they are written."""
