"""What goes into each section of the report."""
