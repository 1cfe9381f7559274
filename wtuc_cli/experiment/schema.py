"""The keys of a config, with their ranges and defaults."""

from pydantic import BaseModel, ConfigDict, Field


class Section(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False)


class Published(Section):
    """Figures from the literature for this algorithm on this problem."""

    source: str | None = None
    best: float | None = None
    mean: float | None = None
    worst: float | None = None
    std: float | None = Field(None, ge=0)
    mean_seconds: float | None = Field(None, ge=0)
