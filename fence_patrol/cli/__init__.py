"""The fence-patrol command."""
