"""Lagrangian relaxation of every row that couples units (Muckstadt and Koenig, 1977).

It gives a lower bound, and shows which cells are worth deciding.
"""
