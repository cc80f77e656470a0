"""Measures idleness and deliveries, from motion alone."""
