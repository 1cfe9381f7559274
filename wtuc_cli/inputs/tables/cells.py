"""What text files and workbooks are both read into."""

Row = tuple[int, list[str]]  # its number in the file, from 1, and its cells


class Exact(str):
    """A number that a workbook held as a number, so that its point is a decimal point."""
