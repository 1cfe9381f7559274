"""A time and a value: load, renewables and wind speeds, as they were downloaded."""
