"""Cases of pglib-uc, the IEEE PES benchmark library (CC BY 4.0), and files in its format."""

from wtuc_cli.inputs.pglib.case import read_case

__all__ = ["read_case"]
