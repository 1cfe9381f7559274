class InputError(ValueError):
    """Something the user can mend. Each message says where, what is wrong and what to do."""

    def __init__(self, *messages: str) -> None:
        super().__init__(*messages)
        self.messages = messages

    def __str__(self) -> str:
        return "\n".join(self.messages)
