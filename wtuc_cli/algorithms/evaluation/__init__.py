"""How `Search.evaluate` turns a string into a cost.

`parts.py` looks at the problem once, and chooses the parts. A string then passes them in turn:

1. `Shortlist.rank` (`shortlist.py`) receives it, and hands it to the quick cost.
2. `QuickCost.repair_and_price` (`quick_cost.py`) has it repaired (`repairs.py`) and dispatched
   hour by hour (`hourly_costs.py`). Rules on hours on and starts are counted (`counted_rules.py`).
3. Stores, lines and other rules tie the hours or the units together. The hourly dispatch takes
   them at given prices (`prices.py`), so its cost is an estimate (`estimate.py`).
4. The shortlist gives promising strings their exact cost (`exact_costs.py`, `programme.py`). If
   the quick cost is an estimate, it learns from each of them (`learning.py`, `cuts.py`). On a
   small problem it also tries random variants (`variants.py`), which may replace their strings.

All costs are *ranked costs*: dollars for a feasible string, and for an infeasible one a figure over
the system's `cost_ceiling` that grows with the violation. So one number orders all strings.
"""
