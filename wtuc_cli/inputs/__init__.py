"""Reads the files that users bring, as they saved them."""
