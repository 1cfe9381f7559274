"""Dates and times, as operators, stations and spreadsheets write them."""
