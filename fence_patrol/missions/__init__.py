"""Each robot's stretch as a mission that an autopilot repeats, with no clock and no radio."""
