"""The hot loops of measuring. `fence_patrol.compiling` says how they are written."""
