"""What each part of the page lists."""

from collections.abc import Sequence
from typing import NamedTuple, TypeVar

from netrel.model.answer import Answer
from netrel.model.disaster import ComponentId
from netrel.model.quantities import Quantity
from netrel.planning.pricing import Design, answer_of
from netrel.prepare.disaster_list import hit_parts
from netrel.prepare.naming import Type
from netrel.prepare.study import prepare_study
from netrel.present import phrases
from netrel.present.findings import Findings
from netrel.questions.design import DesignResult
from netrel.questions.disaster_shares import DisasterShare
from netrel.questions.distances import DistancesResult, LimitAnswer
from netrel.questions.importance import ImportanceResult
from netrel.questions.importance_figures import ComponentImportance, likely_ranges
from netrel.questions.services import ServiceAnswer

T = TypeVar("T", bound=Answer)

_LEAST_GAIN = 0.01
_MOST_POINTS = 30
_MOST_DISASTERS = 100


class Cell(NamedTuple):
    text: str
    value: float
    """To sort by."""


class Row(NamedTuple):
    id: str
    type: Type
    q: Cell
    share: Cell | None = None
    birnbaum: Cell | None = None


def component_rows(findings: Findings) -> list[Row]:
    """By falling share of the downtime, or by falling q if the importances were left out."""
    found = findings.importance
    if found is None:
        components = prepare_study(findings.today, [findings.today.nodes[0].name], {}).components()
        rows = [Row(each.id, each.type, _own(each.probability.q)) for each in components]
        return sorted(rows, key=lambda row: -row.q.value)
    ranked = sorted(found.components, key=lambda each: -each.improvement)
    return [_row(each, found) for each in ranked]


def service_rows(findings: Findings) -> list[ServiceAnswer]:
    """Those that miss their SLA, those that may, and then the others, each worst first."""
    listed = findings.services.services if findings.services else ()
    return sorted(listed, key=lambda x: (x.meets_sla is not False, bool(x.meets_sla or not x.sla), -x.unreliability))


def disaster_rows(findings: Findings) -> list[tuple[DisasterShare, list[ComponentId]]]:
    """The worst, each with what it hits."""
    shares = (findings.services or findings.answer).disasters[:_MOST_DISASTERS]
    by_name = {disaster.name: disaster for disaster in findings.disasters}
    hits = hit_parts(findings.today, [by_name[each.disaster] for each in shares])
    return list(zip(shares, map(list, hits), strict=True))


def served_share(lost: Quantity, findings: Findings) -> Answer:
    """With the share of the demand that is lost as the unreliability."""
    assert findings.services is not None
    return lost.as_share(findings.services.total_demand)


def outcome(design: Design, findings: Findings) -> Answer:
    """What the designs were ranked by."""
    return served_share(design.lost_demand, findings) if design.lost_demand else answer_of(design)


def limit_points(curve: DistancesResult) -> list[LimitAnswer]:
    """For hops, each limit until the curve is flat. For delays, those at which it steps visibly."""
    steps = _worthwhile(curve.limits)
    if curve.measure == "max_delay" or len(curve.limits) > 3 * _MOST_POINTS:
        return steps
    return list(curve.limits[: curve.limits.index(steps[-1]) + 3])


def front_points(front: DesignResult, findings: Findings) -> list[Design]:
    outcomes = [outcome(each, findings) for each in front.designs]
    kept = set(map(id, _worthwhile(outcomes)))
    return [each for each, answer in zip(front.designs, outcomes, strict=True) if id(answer) in kept]


def _worthwhile(points: Sequence[T]) -> list[T]:
    """The first, and each that gains visibly on the last one kept."""
    gain = _LEAST_GAIN
    while True:
        kept = [points[0]]
        for point in points[1:]:
            last = kept[-1]
            if point.unreliability * (1 + gain) < last.unreliability or point.reliability > last.reliability * (
                1 + gain
            ):
                kept.append(point)
        if len(kept) <= _MOST_POINTS:
            return kept
        gain *= 1.5


def _row(each: ComponentImportance, found: ImportanceResult) -> Row:
    birnbaum = phrases.birnbaum_span(each, found.kind)
    share = Cell("none", 0.0)
    if each.criticality is not None:
        ends = (each.criticality,) * 2 if found.kind == "exact" else likely_ranges(each, found.overall).criticality
        share = Cell(phrases.share(ends), each.criticality)
    return Row(each.id, each.type, _own(each.q), share, Cell(phrases.figure(birnbaum), each.birnbaum))


def _own(q: float) -> Cell:
    return Cell(phrases.downtime(q), q)
