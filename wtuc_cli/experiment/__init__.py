"""Configs, sweeps, the batch of runs and the results folder."""
