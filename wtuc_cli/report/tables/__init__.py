"""One file for each kind of table. A table is cells and notes, in no format yet."""
