"""Many runs side by side, and one run in full, for commands and notebooks."""
