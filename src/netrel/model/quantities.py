"""Figures other than a probability, and how far to trust them."""

from dataclasses import dataclass
from typing import Any

from netrel.model.answer import Answer, Kind
from netrel.model.bounds import Bounds
from netrel.model.results import json_fields


@dataclass(frozen=True, kw_only=True)
class Quantity:
    """A figure that may not be exact. The bounds always hold, and only an estimate has a 95% interval."""

    kind: Kind
    value: float
    bounds: Bounds
    confidence_interval: Bounds | None = None

    @staticmethod
    def of_share(share: Answer, total: float) -> "Quantity":
        """Make it from the share of the total that is lost, as an unreliability."""
        interval = share.confidence_interval and share.confidence_interval.times(total)
        bounds = share.unreliability_bounds.times(total)
        return Quantity(kind=share.kind, value=share.unreliability * total, bounds=bounds, confidence_interval=interval)

    def as_share(self, total: float) -> Answer:
        """Return its share of the total as the unreliability of an answer."""
        bounds = Bounds(*self.bounds).times(1 / total).within(0.0, 1.0)
        interval = self.confidence_interval and Bounds(*self.confidence_interval).times(1 / total).within(0.0, 1.0)
        return Answer(
            kind=self.kind,
            reliability=max(1 - self.value / total, 0.0),
            unreliability=min(self.value / total, 1.0),
            reliability_bounds=bounds.complement(),
            unreliability_bounds=bounds,
            confidence_interval=interval,
            reliability_interval=interval and interval.complement(),
            method="",
        )

    def to_dict(self) -> dict[str, Any]:
        return json_fields(self)

    def row(self, name: str) -> dict[str, Any]:
        """Return it as flat columns of a table."""
        return {
            name: self.value,
            f"{name}_kind": self.kind,
            f"{name}_low": self.bounds[0],
            f"{name}_high": self.bounds[1],
        }

    @property
    def likely_range(self) -> Bounds:
        return Bounds(self.value, self.value) if self.kind == "exact" else self.confidence_interval or self.bounds
