"""Does the missing runs, or the proof."""
