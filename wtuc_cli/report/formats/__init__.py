"""The ways in which a report is written: terminal, HTML, Markdown, LaTeX, CSV, and its folder."""
