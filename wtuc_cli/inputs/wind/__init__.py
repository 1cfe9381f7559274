"""Measured wind speeds, and the hourly Weibull parameters fitted to them."""
