"""How robots that are under way reach a new plan, without ceasing to patrol."""
