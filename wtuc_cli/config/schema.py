"""The whole schema of a config. Each feature's keys stand in its own file, under `sections`."""

from typing import Annotated, Any

from pydantic import Field

from wtuc_cli.algorithms.repair_rule import DEFAULT_DISPATCH, DEFAULT_REPAIR, Dispatch, Repair
from wtuc_cli.config.fields import Count, Items, Name, Number, Section, Seed, Text
from wtuc_cli.config.sections.network import NetworkSection
from wtuc_cli.config.sections.operation import EmissionsSection
from wtuc_cli.config.sections.rolling import RollingSection
from wtuc_cli.config.sections.rules import RuleSection
from wtuc_cli.config.sections.scenarios import RiskSection, ScenarioCount
from wtuc_cli.config.sections.storage import StoreSection
from wtuc_cli.config.sections.system_keys import SystemSection
from wtuc_cli.config.sections.uncertainty import UncertaintySection
from wtuc_cli.config.sections.wind import FarmSection
from wtuc_cli.inputs.limits import MAX_RUNS
from wtuc_cli.inputs.roles import Role
from wtuc_cli.inputs.series.options import RenewableOptions


class BudgetSection(Section):
    evaluations: Count | None = Field(default=None, ge=1, le=10**15)
    seconds: Number | None = Field(default=None, gt=0, le=1e9)


class Published(Section):
    """Figures from one source in the literature, for this problem."""

    source: Text | None = None
    best: Number | None = None
    mean: Number | None = None
    worst: Number | None = None
    std: Number | None = Field(None, ge=0)
    mean_seconds: Number | None = Field(None, ge=0)


class ProblemSections(Section):
    system: SystemSection
    wind: Items[FarmSection] = ()
    renewables: Items[RenewableOptions] = ()
    storage: Items[StoreSection] = ()
    emissions: EmissionsSection | None = None
    rules: Items[RuleSection] = ()
    network: NetworkSection | None = None
    uncertainty: UncertaintySection | None = None
    scenarios: ScenarioCount | None = None
    risk: RiskSection | None = None
    rolling: RollingSection | None = None


class Config(ProblemSections):
    name: Text  # a sweep lengthens it, so `name_fault` checks it as the user wrote it
    label: Annotated[Name, Role.NAME] | None = None  # in tables and figures
    extends: None = None
    algorithm: Any = None  # its class is the schema of its parameters
    repair: Repair = DEFAULT_REPAIR
    dispatch: Dispatch = DEFAULT_DISPATCH
    runs: Count = Field(30, ge=1, le=MAX_RUNS)
    seed: Seed = 1
    budget: BudgetSection = Field(default_factory=BudgetSection)
    redispatch: bool = False
    published: Items[Published] | None = None
    sweep: None = None
