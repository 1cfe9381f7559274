"""What the results show: statistics and findings. Nothing here lays out a table or draws."""
