"""One file for each kind of figure. All are drawn inside `style.journal_style()`."""
