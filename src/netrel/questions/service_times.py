"""What repair times add to a service's availability: its outages a year, their length, and its SLA risk."""

import math
from collections.abc import Hashable, Sequence
from dataclasses import replace
from typing import Any

from netrel._native.services import ServiceSet
from netrel.engines.services.frequency import outages_an_hour
from netrel.engines.services.periods import SlaRisks
from netrel.model.answer import HOURS_A_YEAR, Answer, Interval
from netrel.model.decimals import Number, non_negative
from netrel.model.effort import Effort
from netrel.model.errors import InputError
from netrel.model.names import some
from netrel.model.options import Options
from netrel.model.probability import Probability
from netrel.model.ranges import over, times
from netrel.model.tolerance import Tolerance
from netrel.prepare.study import Component, Study
from netrel.questions.importance_figures import open_ended, ratio
from netrel.questions.remarks import without_repair_times
from netrel.reduce.source_groups import native_services

_MOST_PERIOD_HOURS = 10**7
_SECONDS_FOR_OUTAGES, _SECONDS_FOR_RISKS = 3.0, 10.0
# Only sampling tells the risk, so the default rtol is out of reach.
_RISK_TOLERANCE = Tolerance(0.02, 1e-9)


def checked_period(study: Study, hours: Number | None, slas: Sequence[Probability | None]) -> float | None:
    if hours is None:
        return None
    period = float(non_negative(hours, "`period_hours`"))
    if not 0 < period <= _MOST_PERIOD_HOURS:
        raise InputError(f"`period_hours` lies above 0 and up to {_MOST_PERIOD_HOURS:,}. A year has 8766.")
    if study.disasters:
        raise InputError("`period_hours` takes no `disasters`, which have no duration. Leave out one of them.")
    if lacking := _lacking_times(study.components()):
        raise InputError(
            f"`period_hours` needs an mtbf and an mttr for all that can fail. Give them to {some(lacking)}."
        )
    if not any(slas):
        raise InputError("`period_hours` needs a promise to hold the period against. Give `sla`.")
    return period


def _lacking_times(components: Sequence[Component]) -> list[Hashable]:
    return [each.id for each in components if min(each.probability) and not each.repair]


class ServiceTimes:
    """Checks the request at once. `run` does the work, and `fields` tells what is known so far."""

    def __init__(self, study: Study, period_hours: Number | None, slas: Sequence[Probability | None]) -> None:
        self._study, self._slas = study, slas
        self._outages: list[Interval] = [(0.0, math.inf)] * len(slas)
        self._risks: SlaRisks | None = None
        components = study.components()
        self._rates = [1 / float(x.repair.mttr) if x.repair and x.repair.mttr else 0.0 for x in components]
        self.period = checked_period(study, period_hours, slas)
        lacking = _lacking_times(components)
        self.is_possible = bool(self.period) or (any(self._rates) and not lacking and not study.disasters)
        self.notes = [without_repair_times(lacking)] if lacking and any(self._rates) else []

    def run(self, answers: Sequence[Answer], share: float, options: Options) -> None:
        """With this share of the time that is left."""
        is_time_given = options.get("time_limit") is not None
        effort, feeds = self._study.effort.share(share), native_services(self._study.served)
        own = effort.share(0.2 if self.period else 0.3)
        own = own if is_time_given else own.at_most(_SECONDS_FOR_OUTAGES)
        self._outages = outages_an_hour(feeds, len(answers), self._rates, own)
        if self.period:
            self._risks = SlaRisks(answers, [sla and sla.q for sla in self._slas])
            effort = effort.share(1.0) if is_time_given else effort.at_most(_SECONDS_FOR_RISKS)
            self._sample(feeds, effort, options.get("rtol") is not None)

    def _sample(self, feeds: ServiceSet, effort: Effort, is_rtol_given: bool) -> None:
        assert self._risks is not None and self.period is not None
        rtol = max(effort.rtol, 1e-3) if is_rtol_given else _RISK_TOLERANCE.rtol
        effort = replace(effort, rtol=rtol, atol=effort.atol or _RISK_TOLERANCE.atol)
        if effort.method != "bounds":
            self._risks.sample(feeds, [rate * self.period for rate in self._rates], effort)
        if effort.exact:
            self.notes.append("`exact` holds for the availabilities. No method gives the SLA risk exactly.")

    def fields(self, answers: Sequence[Answer]) -> list[dict[str, Any]]:
        """For each service."""
        risks = self._risks.risks if self._risks else {}
        each = zip(answers, self._outages, strict=True)
        return [{**_outages(*pair), "sla_risk": risks.get(number)} for number, pair in enumerate(each)]


def _outages(answer: Answer, an_hour: Interval) -> dict[str, Any]:
    if math.isinf(an_hour[1]):
        return {}
    hours, middle = over(answer.unreliability_bounds, an_hour), sum(an_hour) / 2
    return {
        "outages_per_year": middle * HOURS_A_YEAR,
        "outages_per_year_bounds": times(an_hour, HOURS_A_YEAR),
        "mean_outage_hours": ratio(answer.unreliability, middle, hours),
        "mean_outage_hours_bounds": open_ended(hours),
    }
