"""Statistics, tables, figures and the page. It reads results folders and runs nothing."""
