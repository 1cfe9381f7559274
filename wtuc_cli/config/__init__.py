"""From YAML layers and sweeps to problems and experiments."""
