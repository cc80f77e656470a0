"""Each speed beside what it is compared with. Run `python -m benchmarks`."""
