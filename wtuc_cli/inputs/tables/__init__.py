"""One reader for every table, however it was typed and saved."""
