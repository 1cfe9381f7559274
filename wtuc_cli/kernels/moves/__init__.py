"""The operators of the bee colony and of the GA, on whole populations of strings."""
