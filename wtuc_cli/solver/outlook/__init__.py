"""What the water and the limits that a rolling run's window leaves are worth to the later hours.

Hydro scheduling calls these water values, and their integral the future cost function (Pereira and
Pinto, 1991).
"""
