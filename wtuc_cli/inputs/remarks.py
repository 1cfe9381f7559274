"""What a reader tells the user besides its result."""


class Detail(str):
    """A note on something beyond doubt, which only `wtuc show` prints."""


class Caveat(str):
    """A note that is printed as a warning."""


def about(file: str, text: str) -> str:
    """The text may begin with a place in the file."""
    return f"{file}{', ' if text.startswith(('row ', 'column ')) else ': '}{text}"
