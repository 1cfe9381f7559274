"""Results go to standard output; progress and errors to standard error."""

from rich.console import Console

from wtuc_cli.text import printable

# Markup is off because names and paths may hold brackets and colons; style with `rich.text.Text`.
stdout = Console(markup=False, emoji=False, highlight=False)
stderr = Console(markup=False, emoji=False, highlight=False, stderr=True)


def say(message: str) -> None:
    """Print a result, unwrapped so that paths and commands can be copied."""
    stdout.print(printable(message), soft_wrap=True)


def note(message: str, style: str | None = None) -> None:
    """Print progress, a warning or an error."""
    stderr.print(printable(message), style=style, soft_wrap=True)
