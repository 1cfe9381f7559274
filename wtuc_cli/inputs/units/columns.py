"""Which columns of a units table are read, and what the config must still say of them."""

from collections.abc import Iterable

from wtuc_cli.inputs.tables import key_of, meaning
from wtuc_cli.inputs.tables.decimals import bare_number
from wtuc_cli.inputs.tables.fields import Fields, Origin
from wtuc_cli.inputs.units.aliases import ALIASES, LETTERS, NAMES_OR_COUNTS
from wtuc_cli.inputs.units.conversions import Conversion, conversion
from wtuc_cli.inputs.units.quantities import (
    COEFFICIENTS,
    CURVE,
    EMISSIONS,
    EXPONENTIAL,
    FUEL_USE,
    HOT_AND_COLD,
    NAME,
    RAMP_RULES,
    RAMPS,
    START_PARTS,
    TEXTS,
    TIERS,
    family,
    is_quantity,
    unit_of,
)

# Each of these can be given in one of several ways.
_WAYS = {
    "the running cost": (("cost_linear", "cost_quadratic"), ("heat_rate",), ("efficiency",), CURVE),
    "the cost of a start": (HOT_AND_COLD, ("start_cost",), TIERS, EXPONENTIAL),
    "the hours before hour 1": (("initial_h",), ("initial_on_h", "initial_off_h")),
    "the ramps": (RAMPS, ("ramp_mw",)),
    "the count": (("count",), ("total_mw",)),
    "the emissions": (("emission_per_fuel",), ("emission_linear", "emission_at_N")),
}
# Each with what may stand in its place.
_REQUIRED = {
    "p_min_mw": ("rated_mw", "cost_mw_N"),
    "p_max_mw": ("rated_mw",),
    "cost_linear": (*FUEL_USE, "cost_at_N", "cost_slope_N"),
}


class UnitColumns(Fields):
    undecided = LETTERS
    switched_off: frozenset[str] = frozenset()  # our columns that the problem has no use for

    def of(self, *names: str) -> dict[str, Origin]:
        """A name may end in N."""
        return {n: each for n, each in self.origins.items() if n in names or family(n) in names}

    def has(self, *names: str) -> bool:
        """Whether a column or `values` gives one of these."""
        return bool(self.of(*names)) or any({n, family(n)} & {*names} for n in self.options.values)

    def quantities(self) -> dict[str, Origin]:
        return {name: each for name, each in self.origins.items() if is_quantity(name)}

    def conversion(self, name: str) -> Conversion:
        origin = self.origins.get(name)
        return (origin and conversion(origin.unit, name)) or Conversion()

    def shown(self, origins: Iterable[Origin]) -> str:
        return " and ".join(self.table.shown(each.column) for each in origins)

    def drop(self, *names: str) -> None:
        """Make these columns spare, unless the config named them."""
        for name, origin in self.of(*names).items():
            if not origin.is_told:
                del self.origins[name]

    def choose(self, *, ramps: bool, emissions: bool) -> None:
        self.assign(_fits, TEXTS)
        self._share_named_columns()
        self._doubt_numbers_as_text()
        self._choose_names()
        idle = {} if emissions else self.of(*EMISSIONS)
        for name, origin in ({} if ramps else self.of(*RAMP_RULES)).items():
            is_own = key_of(self.table.headings[origin.column]) == key_of(name)
            idle |= {} if is_own or origin.is_told else {name: origin}
        self.switched_off = frozenset(idle)
        for name in idle:
            self.heeded.add(self.origins.pop(name).column)
        self._settle_letters()
        self._drop_what_nothing_uses()
        for what, ways in _WAYS.items():
            self._choose_way(what, ways)
        self._choose_parts()
        self._settle_fuel()
        self._require(ramps, emissions)

    def _share_named_columns(self) -> None:
        """A column that the config names loses its own meaning, unless it only lends a limit."""
        for name, origin in self.quantities().items():
            if not origin.is_told:
                continue
            own, unit = meaning(self.table.described(origin.column), ALIASES) or ("", "")
            if family(name) not in (*RAMP_RULES, "initial_mw", "cost_mw_N"):
                sharing = {
                    n for n, each in self.quantities().items() if each.column == origin.column
                }
                self.drop(*sharing - {"rated_mw"})  # to which a preset's shares still refer
            elif own in ("p_min_mw", "p_max_mw") and origin.column not in self.ignored:
                self.origins.setdefault(own, Origin(origin.column, unit))

    def _doubt_numbers_as_text(self) -> None:
        """Under Units may stand how many there are, and under Fuel its price."""
        for column, key in enumerate(map(key_of, self.table.headings)):
            may_count = key in NAMES_OR_COUNTS and self.first_count(column) != 1
            if (may_count or ALIASES.get(key) == "kind") and self._is_numeric(column):
                self.heeded -= {column} - self.table.chosen_by
                self.drop(*(n for n, each in self.of(*TEXTS).items() if each.column == column))

    def _choose_names(self) -> None:
        """A first column without a heading holds them if it is text, or counts the rows from 1."""
        table, origin = self.table, self.origins.get(NAME)
        column = origin.column if origin else 0
        cells, heading = table.cells(column), table.headings[column]
        are_distinct = all(cells) and len({*cells}) == len(cells)
        if origin and not (are_distinct or origin.is_told or key_of(heading) == NAME):
            reason = f"{table.shown(column)} does not give each unit a name of its own"
            self.form.ask(reason, f"columns.{NAME}", comment="or `ignore` it, for G1, G2 and so on")
        if origin or column in self.used() | self.ignored or not are_distinct:
            return
        is_counted = any(table.headings) and self.first_count(column) == 1
        if not heading and (is_counted or not self.glance(column)):
            self.origins[NAME] = Origin(column)
        elif not self.glance(column):
            self.heeded.add(column)
            reason = f"{table.shown(column)} may hold the names"
            self.form.ask(reason, f"columns.{NAME}", self.form.name(column), "or `ignore` it")

    def _is_numeric(self, column: int) -> bool:
        return None not in map(bare_number, self.filled(column))

    def _settle_letters(self) -> None:
        letters = {letter: self.origins.pop(letter) for letter in LETTERS if letter in self.origins}
        terms = [name for name in ("cost_fixed", "cost_quadratic") if name not in self.origins]
        for letter, origin in sorted(letters.items(), key=lambda each: not each[1].unit):
            fitting = [name for name in terms if conversion(origin.unit, name)]
            if len(fitting) == 1 and (origin.unit or len(terms) <= 1):
                self.origins[fitting[0]] = letters.pop(letter)
                terms.remove(fitting[0])
        reason = f"{self.shown(letters.values())}: authors differ on which term a and c stand for"
        open_columns = [each.column for each in letters.values()]
        open_columns.sort(key=lambda column: -max(map(abs, self.glance(column)), default=0))
        for index, name in enumerate(terms if letters else ()):
            self.heeded.update(open_columns)
            line = self.form.name(open_columns[index]) if len(terms) == len(letters) == 2 else None
            comment = f"{unit_of(name)}, by the size of its values" if line else "if it is this"
            self.form.ask(reason, f"columns.{name}", line, comment)

    def _drop_what_nothing_uses(self) -> None:
        if not self.has("fuel_price") and self.has("cost_linear", "cost_at_N"):
            self.drop(*FUEL_USE)
        if not self.has("start_tau_h"):
            self.drop(*(n for n, each in self.of(*EXPONENTIAL).items() if not each.is_exact))
        if not self.of(*HOT_AND_COLD, "start_cost") and self.of("start_cost_N", "start_tau_h"):
            self.drop("cold_start_h")
        if any(family(name) in EMISSIONS for name in self.own.values) and self.table.preset:
            self.drop("emission_per_fuel")
        rated, most = self.origins.get("rated_mw"), self.origins.get("p_max_mw")
        if rated and most and not self.conversion("p_max_mw").of_capacity:
            factors = most.times[1] if most.times else []
            self.drop(*["rated_mw"] * (rated.column not in (most.column, *factors)))

    def _choose_way(self, what: str, ways: tuple[tuple[str, ...], ...]) -> None:
        given = [found for way in ways if (found := self.of(*way))]
        told = [found for found in given if any(each.is_told for each in found.values())]
        for found in given if told else ():
            self.drop(*found if found not in told else ())
        origins = [each for found in given for each in found.values()]
        if len(given) > 1 and not told and not all(each.is_exact for each in origins):
            reason = f"{self.shown(origins)} give {what} in more than one way"
            self.form.ask(f"{reason}; `ignore` those not to use, or name all under `columns`")

    def _choose_parts(self) -> None:
        """A cost that the table has whole may or may not include these."""
        starts = self.of(*HOT_AND_COLD, "start_cost").values()
        if any(each.is_told for each in starts):
            self.drop(*START_PARTS)
        linear, upkeep = self.origins.get("cost_linear"), self.origins.get("cost_om")
        if not (linear and upkeep) or upkeep.is_certain or self.conversion("cost_linear").is_fuel:
            return
        if linear.is_told:
            self.drop("cost_om")
        else:
            reason = f"{self.shown([upkeep])} may be part of {self.shown([linear])} already"
            self.offer(reason, "cost_om", [upkeep], "name it to add it; or else delete this line")

    def _settle_fuel(self) -> None:
        """A fuel price that the config gives turns coefficients without a unit into fuel."""
        price = self.origins.get("fuel_price")
        is_told = "fuel_price" in {*self.own.columns, *self.own.values}
        bare = []
        for name, each in self.of(*COEFFICIENTS, *CURVE[1:]).items():
            if not (each.unit or each.times or _says_money(self.table.headings[each.column])):
                fuel = "GJ" if price and "j" in price.unit.lower() else "MBtu"
                each.unit = unit_of(name).replace("$", fuel) if is_told else ""
                bare.append(each)
        if price and not is_told and any(any(self.glance(each.column)) for each in bare):
            reason = f"{self.shown(bare)} may be amounts of fuel, at {self.shown([price])}"
            comment = "name it if they are fuel; if they are money, delete this line"
            self.offer(reason, "fuel_price", [price], comment)
            return
        burning = [*self.of(*FUEL_USE, "start_fuel").values()]
        burning += [each for n, each in self.quantities().items() if self.conversion(n).is_fuel]
        if burning and not self.has("fuel_price"):
            unit = "$/MWh of fuel" if "efficiency" in self.origins else "$/MBtu"
            comment = f"{unit}; by a column, as {{Fuel: {{gas: 4}}}}; or name it under `columns`"
            reason = f"a fuel price is needed for {self.shown(burning)}"
            self.form.ask(reason, "values.fuel_price", comment=comment)
        elif not burning and not self.has(*FUEL_USE, "start_fuel"):
            if is_told:
                self.form.ask("fuel_price is given, but every cost is in money already")
            self.drop("fuel_price")

    def _require(self, ramps: bool, emissions: bool) -> None:
        missing = [name for name, others in _REQUIRED.items() if not self.has(name, *others)]
        if self.has(*HOT_AND_COLD) and not self.has("start_cost_N", "start_tau_h"):
            missing += [name for name in HOT_AND_COLD if not self.has(name, "start_cost")]
            costs = {tuple(self.table.cells(e.column)) for e in self.of(*HOT_AND_COLD).values()}
            missing += ["cold_start_h"] * (len(costs) > 1 and not self.has("cold_start_h"))
        if ramps and self.has(*RAMPS) and not self.table.preset:
            missing += [name for name in RAMPS if not self.has(name, "ramp_mw")]
        if self.conversion("p_max_mw").of_capacity and not self.has("rated_mw"):
            missing.append("rated_mw")
        if emissions and not self.has(*EMISSIONS):
            missing.append("emission_linear")
        for name in missing:
            comment = f"{unit_of(name)}; or give a number under `values`"
            comment += ", or heat_rate and fuel_price" * (name == "cost_linear")
            self.form.ask(f"no column gives {', '.join(missing)}", f"columns.{name}", None, comment)


def _fits(unit: str, name: str) -> bool:
    """A column that only a rule uses may be in any unit."""
    return not is_quantity(name) or conversion(unit, name) is not None


def _says_money(heading: str) -> bool:
    return any(word in heading.casefold() for word in ("cost", "price", "srmc"))
