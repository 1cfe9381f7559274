"""The keys of `system.units`."""

from pydantic import model_validator

from wtuc_cli.inputs.tables.options import FieldOptions
from wtuc_cli.inputs.units.quantities import TEXTS


class UnitsOptions(FieldOptions):
    @model_validator(mode="after")
    def _names_are_text(self) -> "UnitsOptions":
        for name in TEXTS:
            if name in self.values or (name in self.columns and self.columns[name].times):
                raise ValueError(f"{name} must come from one column, without values or times")
        return self
