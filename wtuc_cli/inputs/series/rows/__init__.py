"""From a file to its rows, each with a time: the part that all series share."""
