"""Configs that are Python objects: dicts, with DataFrames for tables and classes for algorithms."""
