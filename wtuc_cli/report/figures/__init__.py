"""The kinds of plot. Each draws any DataFrame of its shape, and knows nothing of results."""
