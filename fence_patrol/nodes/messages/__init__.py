"""Conversions between our own types and ROS messages.

The formats of the internal topics:

- `fence/courses` and `fence/schedules` are latched Strings; see `planning`.
- `<robot>/drive` is a TwistStamped, and `<robot>/base` a DiagnosticStatus; see `hardware`. Both
  are best effort.
- `fence/audited` is a Header with the stamp of the latest state that the monitor has read.
- `fence/page` and `testbed/truth` are latched Strings with JSON: that of `views.page.content`,
  and a `RehearsalReport`.
"""
