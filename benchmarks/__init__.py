"""Speed, memory and quality, measured side by side. Run `make bench` on an idle machine."""
