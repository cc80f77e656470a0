"""Where the monitor's results go: topics, recordings and the page."""
