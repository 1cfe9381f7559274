"""Files in the JSON format of UnitCommitment.jl, as far as the model can state them."""

from wtuc_cli.inputs.ucjl.case import read_ucjl

__all__ = ["read_ucjl"]
