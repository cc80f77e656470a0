"""From a velocity along the fence to the commands of a base."""
