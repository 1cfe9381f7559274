from collections.abc import Mapping
from typing import Any


class Doubt(ValueError):
    """What a file leaves open, with options that would settle it, and a remark on the first.

    Whoever knows the file's name, and how the user gives options, turns it into a refusal.
    """

    def __init__(self, cause: str, remark: str = "", **options: Any) -> None:
        super().__init__(cause)
        self.options = options
        self.remarks: Mapping[str, str] = {next(iter(options)): remark} if remark else {}
