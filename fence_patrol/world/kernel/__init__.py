"""The hot loops of bouncing. `fence_patrol.compiling` says how they are written."""
