"""Moves the robots as they command and finds their contacts, alone or against a clock."""
