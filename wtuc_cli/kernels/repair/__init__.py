"""One evaluation of a string: its repair, its dispatch hour by hour, and its cost."""
