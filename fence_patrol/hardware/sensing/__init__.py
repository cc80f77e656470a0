"""From odometry, poses and scans to where a base is and what is near it."""
