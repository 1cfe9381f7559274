"""The questions that a report answers. Each states its tables and figures as DataFrames."""
