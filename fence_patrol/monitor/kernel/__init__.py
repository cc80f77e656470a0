"""The hot loops of measuring. `fence_patrol.acceleration.compiling` says how they are written."""
