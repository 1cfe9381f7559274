"""The search methods, and the interface that users' methods share with them."""
