"""The words that stand for true and false, as 1 and 0."""

TRUTHS = {"true": 1.0, "yes": 1.0, "on": 1.0, "false": 0.0, "no": 0.0, "off": 0.0}
# A letter counts only in a column that is known to hold flags. Elsewhere N may be a zone.
FLAGS = TRUTHS | {"y": 1.0, "x": 1.0, "n": 0.0}
