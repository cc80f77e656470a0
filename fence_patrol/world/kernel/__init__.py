"""The hot loops of bouncing. `fence_patrol.acceleration.compiling` says how they are written."""
