"""The problem, its schedules and the checker. Nothing here is compiled."""
