"""Where the fence lies in the map."""
