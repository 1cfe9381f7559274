"""What a preset knows of the tool that wrote a file, beyond the options that read it."""

from pydantic import Field

from wtuc_cli.inputs.tables.options import Options, Wanted


class Unsupported(Options):
    """A field of the tool that changes its answer, and that the reader does not use."""

    means: str  # what the refusal says after the column's heading
    harmless: tuple[Wanted, ...] = ()  # its values that change nothing, as does an empty cell


class Tool(Options):
    """The section `tool` of a preset."""

    name: str = ""
    source: str = ""  # where the tool lists its fields
    defaults: dict[str, float] = Field(default_factory=dict)  # by our column, in our unit
    unsupported: dict[str, Unsupported] = Field(default_factory=dict)  # by a pattern of headings
    unsupported_files: tuple[str, ...] = ()  # the fields that a file beside the table may overrule
    ramps_bind_starts: bool = False  # a start or a stop is one ramp, or else the minimum output
    zone: str | None = None  # of the times that state none


NO_TOOL = Tool()
