"""The results folder: its format, the one way to write it and the one way to read it."""
