"""Large neighbourhood search (Shaw, 1998).

Each round frees some cells of the schedule, holds the rest, and solves that sub-MILP.
"""
