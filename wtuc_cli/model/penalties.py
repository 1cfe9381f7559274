from dataclasses import dataclass


@dataclass(frozen=True)
class Penalties:
    """Prices in $/MWh at which a rule may be missed. A rule with no price stays hard."""

    unserved: float | None = None  # load that is not met
    surplus: float | None = None  # output over the load
    reserve: float | None = None  # missing reserve
    overload: float | None = None  # a branch's worst excess over its limits

    def __bool__(self) -> bool:
        """Whether the balance or the reserve may be missed."""
        return (self.unserved, self.surplus, self.reserve) != (None, None, None)

    def completed(self) -> "Penalties":
        """With a price on the balance and the reserve, as an outcome needs.

        Lines may stay hard, because shed load and surplus can always relieve them.
        A default gives way where it would make unserved load cheaper than missing reserve.
        """
        unserved = max(10_000.0, self.reserve or 0) if self.unserved is None else self.unserved
        return Penalties(
            unserved,
            1_000.0 if self.surplus is None else self.surplus,
            min(1_000.0, unserved) if self.reserve is None else self.reserve,
            self.overload,
        )
