"""An audit of fixes as they arrive."""
