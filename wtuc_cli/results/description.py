"""What a results folder says about itself: its manifest, its config and its inputs."""

import re
from dataclasses import dataclass
from typing import Any

import yaml

from wtuc_cli.config.experiments import Experiment
from wtuc_cli.config.problem_source import ProblemSource
from wtuc_cli.config.schema import Published
from wtuc_cli.results import layout
from wtuc_cli.results.manifest import EXACT, Manifest
from wtuc_cli.text import digest


class _Dumper(yaml.SafeDumper):
    """Quotes text such as `1e3`, which YAML 1.1 leaves bare and wtuc reads as a number."""

    def ignore_aliases(self, data: object) -> bool:
        return True


_Dumper.add_implicit_resolver(
    "tag:yaml.org,2002:float", re.compile(r"[-+.0-9_eE]+$"), list("-+.0123456789")
)


@dataclass(frozen=True)
class Description:
    manifest: Manifest
    inputs: dict[str, str]  # the text of each file under inputs/
    published: tuple[Published, ...] | None

    def config_text(self) -> str:
        manifest = self.manifest
        if manifest.algorithm == EXACT:
            config = {"name": manifest.name.removesuffix(f"_{EXACT}"), **manifest.settings}
        else:
            config = {"name": manifest.name, **manifest.settings, "runs": manifest.planned_runs}
        if manifest.label is not None:
            config["label"] = manifest.label
        if published := [each.model_dump(exclude_none=True) for each in self.published or ()]:
            config["published"] = published if len(published) > 1 else published[0]
        return yaml.dump(config, Dumper=_Dumper, sort_keys=False, allow_unicode=True, width=1000)


def describe(
    source: ProblemSource,
    settings: dict[str, Any],
    code_files: dict[str, str],
    published: tuple[Published, ...] | None,
    **manifest_fields: Any,
) -> Description:
    inputs = source.input_files | code_files
    manifest = Manifest(
        fingerprint=source.fingerprint,
        settings=source.settings() | settings,
        inputs={name: digest(text) for name, text in inputs.items()},
        origin=source.origin(),
        wind_fits=source.measurements(),
        unused_columns=source.unused_columns(),
        **manifest_fields,
    )
    return Description(manifest, inputs, published)


def describe_experiment(experiment: Experiment) -> Description:
    algorithm, files = experiment.method.source, {}
    stored_name = algorithm.name
    if algorithm.path and algorithm.code is not None:
        files[algorithm.path.name] = algorithm.code
        stored_name = f"{layout.INPUTS}/{algorithm.path.name}:{algorithm.class_name}"
    settings: dict[str, Any] = {
        "algorithm": {"name": stored_name, **experiment.method.parameters},
        "seed": experiment.config.seed,
        "repair": experiment.config.repair,
        "dispatch": experiment.config.dispatch,
        "redispatch": experiment.config.redispatch,
    }
    if budget := experiment.config.budget.model_dump(exclude_none=True):
        settings["budget"] = budget
    return describe(
        experiment.source,
        settings,
        files,
        experiment.config.published,
        name=experiment.name,
        label=experiment.config.label,
        algorithm=algorithm.name,
        algorithm_digest=algorithm.digest,
        traits=experiment.method.algorithm._own_traits(),
        planned_runs=experiment.config.runs,
        sweep=experiment.sweep,
    )
