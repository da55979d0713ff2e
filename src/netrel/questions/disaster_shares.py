"""How much of the risk each disaster holds."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from netrel.model.quantities import Quantity
from netrel.prepare.study import Study
from netrel.solve.jobs.job import AnswersJob


@dataclass(frozen=True, kw_only=True)
class DisasterShare:
    """How much of the risk comes from one disaster."""

    disaster: str
    probability: float
    share: Quantity
    """Of the unreliability, or of the lost demand, that comes while it lasts."""

    def to_dict(self) -> dict[str, Any]:
        return {"disaster": self.disaster, "probability": self.probability, "share": self.share.to_dict()}


def disaster_shares(study: Study, job: AnswersJob[int], demands: Sequence[float] = (1,)) -> tuple[DisasterShare, ...]:
    """The greatest comes first."""
    if not study.disasters:
        return ()
    pairs = zip(study.disasters, job.mixture.shares(demands), strict=True)
    found = (DisasterShare(disaster=x.name, probability=float(x.probability), share=share) for x, share in pairs)
    return tuple(sorted(found, key=lambda each: -each.share.value))


def disaster_fields(shares: Sequence[DisasterShare]) -> dict[str, Any]:
    return {"disasters": [each.to_dict() for each in shares]} if shares else {}
