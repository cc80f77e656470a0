"""The inner loops of bouncing. `acceleration.compiling` says how they are written."""
