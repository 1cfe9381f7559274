import json

from wtuc_cli.algorithms.base import Algorithm


def describe(kind: type[Algorithm]) -> tuple[str, dict[str, str]]:
    """The algorithm's first line of documentation, and what each `parameter: default` means."""
    parameters = {}
    for name, field in kind.model_fields.items():
        default = field.get_default(call_default_factory=True, validated_data={})
        spelt = "(required)" if field.is_required() else json.dumps(default, default=str)
        parameters[f"{field.alias or name}: {spelt}"] = field.description or ""
    return (kind.__doc__ or "").strip().partition("\n")[0], parameters
