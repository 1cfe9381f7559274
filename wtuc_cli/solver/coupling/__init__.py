"""Rows that tie plants together, as data. A new kind is a `Block` here, named in `build.py`."""
