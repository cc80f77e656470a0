"""What all nodes share: parameters, time and spinning."""
