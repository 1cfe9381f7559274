"""Wind-thermal unit commitment experiments."""
