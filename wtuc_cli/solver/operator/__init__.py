"""Runs a plan hour by hour, without foresight: certainty-equivalent model predictive control."""
