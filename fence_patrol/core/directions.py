"""The two directions along the fence, as signs."""

LEFT = -1
RIGHT = 1
DIRECTIONS = {'left': LEFT, 'right': RIGHT}
