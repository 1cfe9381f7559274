"""The kernels of `ruin_recreate`."""
