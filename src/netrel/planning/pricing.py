"""Between the caller's links and costs and the numbered candidates and whole units that the methods work on."""

import math
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, cast

from netrel._native import core
from netrel.engines.cut_finder import CutFinder
from netrel.io.completion import as_network, with_tables
from netrel.model.answer import Answer, Interval, complement
from netrel.model.decimals import non_negative
from netrel.model.errors import InputError
from netrel.model.options import NetworkLike, Options, Terminals
from netrel.model.probability import Probability
from netrel.model.quantities import Quantity
from netrel.model.results import json_fields
from netrel.planning.catalogue import Catalogue, Plan
from netrel.prepare.candidates import with_candidates
from netrel.prepare.study import Study, prepare_study
from netrel.questions.remarks import explain_zero, is_tiny
from netrel.reduce.relevance import without_idle_limit

# Native code adds costs in 128 bits, and results give them as floats.
_MOST_UNITS = 10**37
_MOST_COST = 10**300


@dataclass(frozen=True, kw_only=True)
class Design:
    """A subnetwork. `links` has the ids of all its links, and `added` of those that are not `existing`."""

    cost: float
    reliability: float
    unreliability: float
    links: tuple[str, ...]
    added: tuple[str, ...]
    unreliability_bounds: Interval | None = None
    """Guaranteed bounds where the network is too large for an exact value, and otherwise None."""
    lost_demand: Quantity | None = None
    """Only if that is the measure."""

    def to_dict(self) -> dict[str, Any]:
        lost = self.lost_demand and {"lost_demand": self.lost_demand.to_dict()}
        return {**{key: value for key, value in json_fields(self).items() if key != "lost_demand"}, **(lost or {})}

    def row(self) -> dict[str, Any]:
        low, high = self.unreliability_bounds or (None, None)
        figures = json_fields(self, "cost", "reliability", "unreliability")
        figures |= self.lost_demand.row("lost_demand") if self.lost_demand else {}
        return {**figures, "unreliability_low": low, "unreliability_high": high, "added": "|".join(self.added)}


@dataclass(frozen=True)
class PriceList:
    study: Study
    catalogue: Catalogue
    unit: Fraction
    """The amount of money that a cost of 1 in the catalogue stands for."""

    def money(self, units: int) -> float:
        amount = units * self.unit
        return amount.numerator if amount.denominator == 1 else float(amount)

    def ids(self, candidates: Iterable[int]) -> tuple[str, ...]:
        return tuple(self.study.network.links[self.catalogue.edges[candidate]].id for candidate in candidates)

    @property
    def may_vanish(self) -> bool:
        """Whether a design that can work may have a reliability too small for floating point."""
        return sum(math.log10(p) for p, _ in self.catalogue.problem.probabilities if p) < -300

    def lost_digits(self, plan: Plan) -> list[str]:
        """A note if the plan's reliability or unreliability is tiny, and not truly zero."""
        if plan.inexact is not None or not is_tiny(answer := Answer.exactly(plan.outcome, "", 1)):
            return []
        settled, notes = explain_zero(self.catalogue.subproblem(plan.built), answer)
        return notes if settled is answer else []

    def underflow_notes(self) -> list[str]:
        """For a table of exact values: no design fails less often than the likeliest cut of them all."""
        problem = without_idle_limit(self.catalogue.problem)
        search = CutFinder(problem)
        if sum(math.log10(q) for _, q in problem.probabilities if q) < -300:
            with suppress(core.TimeUp, core.MemoryFull):
                search.run(1, self.study.effort.at_most(1))
        is_rare = any(weight > 300 * math.log(10) for weight, _ in search.best)
        return ["Values below 1e-300 lose their digits, and may show as 0."] * (self.may_vanish or is_rare)

    def design(self, plan: Plan) -> Design:
        links = self.study.network.links
        return Design(
            cost=self.money(plan.cost),
            reliability=min(plan.outcome.p, 1.0),
            unreliability=min(plan.outcome.q, 1.0),
            links=tuple(links[edge].id for edge in self.catalogue.kept_edges(plan.built)),
            added=self.ids(plan.built),
            unreliability_bounds=plan.inexact.unreliability_bounds if plan.inexact else None,
        )


def price(
    network: NetworkLike,
    terminals: Terminals,
    candidates: NetworkLike | None,
    options: Options,
    ignores: Iterable[str] = (),
    by_demand: bool = False,
    takes_disasters: bool = False,
) -> PriceList:
    """`ask`, for a network whose links are candidates with a cost unless they are marked `existing`."""
    if candidates is not None:
        # Everything else is filled in after the merge, when today's coordinates and the side tables serve both.
        today = with_tables(as_network(network, options), cast(Options, {**options, "nodes": None, "groups": None}))
        network = with_candidates(today, as_network(candidates, options))
        options = {**options, "links": None, "undirected": False, "keep_parallel": False, "merge_opposite": False}
    study = prepare_study(
        network, terminals, options, ignores=ignores, needs_services=by_demand, takes_disasters=takes_disasters
    )
    if by_demand and not study.total_demand:
        raise InputError("All demands are 0, so there is none to lose. Give the services a demand.")
    edges, costs = [], []
    for edge, link in enumerate(study.network.links):
        if link.existing:
            continue
        place = study.network.place(edge)
        if link.cost is None:
            study.network.as_read.require("cost")
            place = study.network.place(edge, "cost")
            raise InputError(f"{place} has no cost. Give it one in the column cost, or mark it as existing.")
        edges.append(edge)
        costs.append(Fraction(non_negative(link.cost, f"{place}: the cost")))

    denominator = math.lcm(*(cost.denominator for cost in costs))
    scaled = [cost.numerator * (denominator // cost.denominator) for cost in costs]
    divisor = math.gcd(*scaled) or 1
    if sum(scaled) // divisor > _MOST_UNITS or sum(scaled) > _MOST_COST * denominator:
        raise InputError(
            "The costs span more than 37 digits or add up to more than 1e300. Round them, or use another unit."
        )
    problem = study.served if by_demand else study.problem
    catalogue = Catalogue(problem, tuple(edges), tuple(cost // divisor for cost in scaled), by_demand)
    return PriceList(study, catalogue, Fraction(divisor, denominator))


def answer_of(design: Design) -> Answer:
    bounds = design.unreliability_bounds
    if bounds is None:
        return Answer.exactly(Probability(design.reliability, design.unreliability), "", 0)
    return Answer(
        kind="bounded",
        reliability=design.reliability,
        unreliability=design.unreliability,
        reliability_bounds=complement(bounds),
        unreliability_bounds=bounds,
        method="",
    )
