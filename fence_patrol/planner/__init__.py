"""Works out who patrols where and when, and turns that into schedules to follow."""
