"""The analyses behind a report, which share one time limit."""

import math
from collections import Counter
from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import NamedTuple, TypedDict, TypeVar

from netrel import speeds
from netrel.model.answer import Answer, likely_range
from netrel.model.decimals import Number
from netrel.model.disaster import Disaster
from netrel.model.effort import DEFAULT_SECONDS
from netrel.model.errors import InputError, LimitError
from netrel.model.network import Network
from netrel.model.options import Options
from netrel.model.service import NamedService
from netrel.model.tolerance import KNOWN
from netrel.prepare.study import Study
from netrel.present.phrases import birnbaum_span
from netrel.questions.cuts import CutsResult, cuts
from netrel.questions.design import DesignResult, design
from netrel.questions.distances import DistancesResult, distances
from netrel.questions.importance import ImportanceResult, importance
from netrel.questions.pairs import PairsResult, pairs
from netrel.questions.reliability import ReliabilityResult, reliability
from netrel.questions.services import ServicesResult, services

T = TypeVar("T")

LISTED = 10
"""How many failures and pairs a report lists."""

# Beside the answer the page shows three digits, and a chart shows fewer.
_RTOL = 1e-4
_CHART_RTOL = 1e-3
_LEAST_SECONDS = 0.005
_MOST_SITES = 100
_SUSPECTS = 30
_USELESS_RATIO = 100.0


class Promises(TypedDict):
    """The keywords of `services` that a report takes too."""

    sla: Number | None
    period_hours: Number | None


class Omission(NamedTuple):
    part: str
    reason: str


class WorstPairs(NamedTuple):
    result: PairsResult
    hub: Hashable | None
    """If there are too many pairs: the site against which the others were screened."""


@dataclass(frozen=True, kw_only=True)
class Findings:
    whole: Network
    """With the candidates."""
    today: Network
    terminals: tuple[Hashable, ...] | None
    """None for all nodes."""
    sources: tuple[Hashable, ...]
    """Those that serve several sites, or that stand in for each other."""
    answer: ReliabilityResult
    disasters: tuple[Disaster, ...]
    has_services: bool
    services: ServicesResult | None
    importance: ImportanceResult | None
    cuts: CutsResult | None
    pairs: WorstPairs | None
    distances: DistancesResult | None
    design: DesignResult | None
    left_out: tuple[Omission, ...]


def investigate(
    study: Study, today: Network, terminals: tuple[Hashable, ...] | None, asked: Options, promises: Promises
) -> Findings:
    """The answer as it was asked for, then each other part as well as its share of the time allows."""
    effort, whole = study.effort, study.network
    own: Options = {"max_hops": asked.get("max_hops"), "max_delay": asked.get("max_delay")}
    own |= {"memory_limit": effort.memory_limit, "threads": effort.threads, "seed": effort.seed, "atol": effort.atol}
    own |= {"executor": effort.executor, "progress": effort.progress, "explain": effort.explain}
    own["disasters"] = study.disasters or None
    if study.services:
        _check_routes(study.services, today)
        own |= {"sources": asked.get("sources")} if asked.get("services") is None else {"services": study.services}

    first: Options = {**own, "exact": effort.exact, "rtol": effort.rtol, "method": effort.method}
    if study.services and asked.get("rtol") is None and not effort.exact:
        first["rtol"] = _RTOL
    first |= {"samples": effort.samples, "max_states": effort.max_states}
    first["time_limit"] = max(
        effort.remaining * (1.0 if effort.exact else 0.1 if study.services else 0.3), _LEAST_SECONDS
    )
    answer = reliability(today, terminals, **first)

    if math.isinf(effort.time_limit):
        effort = replace(effort, time_limit=effort.elapsed + DEFAULT_SECONDS)
    size = len(whole.nodes) + len(whole.links)
    effort = replace(
        effort, time_limit=effort.time_limit - min(speeds.SECONDS_TO_DRAW_A_COMPONENT * size, effort.time_limit / 3)
    )
    left_out: list[Omission] = []

    def part(name: str, share: float, find: Callable[[Options], T | None]) -> T | None:
        seconds = effort.remaining * share
        found, reason = None, "its share of the time limit was too short to tell anything"
        if seconds >= _LEAST_SECONDS + speeds.SECONDS_TO_SET_UP_A_LINK * size:
            try:
                found = find({**own, "rtol": max(effort.rtol, _RTOL), "time_limit": seconds})
            except LimitError:
                reason = "it did not fit its share of the time and memory limits"
        if found is None:
            left_out.append(Omission(name, reason))
        return found

    # What a part does not use goes to those after it, so the ones that most often use all of theirs come last.
    served = worst = front = curve = None
    if study.services:
        served = part(
            "services", 0.45, lambda options: services(today, terminals, **promises, **_to_know(options, promises))
        )
    measure = "lost-demand" if served and served.total_demand else "reliability"
    weights = part("importance", 0.35, lambda options: _importance(today, terminals, measure, options))
    failures = part("cuts", 0.2, lambda options: _cuts(today, terminals, options))
    if not (study.services or study.disasters):
        worst = part("pairs", 0.35, lambda options: _worst_pairs(today, terminals, options))
    if today is not whole:
        front = part("design", 0.6, lambda options: design(whole, terminals, pareto=True, measure=measure, **options))
    if not (study.services or study.disasters or today.directed):
        curve = part("distances", 0.1, lambda options: _curve(today, terminals, options))
    return Findings(
        whole=whole,
        today=today,
        terminals=terminals,
        sources=_sources(study.services),
        answer=answer,
        disasters=study.disasters,
        has_services=bool(study.services),
        services=served,
        importance=weights,
        cuts=failures,
        pairs=worst,
        distances=curve,
        design=front,
        left_out=tuple(left_out),
    )


def _check_routes(listed: Sequence[NamedService], today: Network) -> None:
    for service in listed:
        hops = (ends for route in service.routes for ends in pairwise(route))
        if not all(today.links_between(*ends) for ends in hops):
            raise InputError(f"A route of {service.id} takes a candidate link. A report is of today's routes only.")


def _sources(listed: Sequence[NamedService]) -> tuple[Hashable, ...]:
    """Not the ends of circuits between equals."""
    uses = Counter(source for service in listed for source in service.sources)
    standing_in = {source for service in listed if len(service.sources) > 1 for source in service.sources}
    return tuple(source for source, count in uses.items() if source in standing_in or 2 * count > len(listed))


def _to_know(options: Options, promises: Promises) -> Options:
    """Nobody reads a downtime of milliseconds, or a fourth digit."""
    rtol = KNOWN.rtol if promises["period_hours"] else _CHART_RTOL
    return {**options, "rtol": max(options["rtol"] or 0.0, rtol), "atol": options["atol"] or KNOWN.atol}


def _importance(
    network: Network, terminals: tuple[Hashable, ...] | None, measure: str, options: Options
) -> ImportanceResult | None:
    found = importance(network, terminals, measure=measure, **options)
    known = any(birnbaum_span(each, found.kind)[0] for each in found.components)
    return found if known or found.kind == "exact" else None


def _cuts(network: Network, terminals: tuple[Hashable, ...] | None, options: Options) -> CutsResult | None:
    options = {**options, "rtol": None, "atol": None, "seed": None, "executor": None, "disasters": None}
    found = cuts(network, terminals, top=LISTED, **options)
    return found if found.cuts or found.complete else None


def _worst_pairs(network: Network, terminals: tuple[Hashable, ...] | None, options: Options) -> WorstPairs | None:
    sites, hub = terminals or tuple(network.position), None
    if len(sites) > _MOST_SITES and network.directed:
        return None
    if len(sites) > _MOST_SITES:
        # Two sites that both reach a hub reach each other, so the worst pairs involve those that reach it least.
        degrees = dict.fromkeys(network.position, 0)
        for link in network.links:
            degrees[link.source] += 1
            degrees[link.target] += 1
        hub = max(sites, key=degrees.__getitem__)
        options = {**options, "time_limit": (options["time_limit"] or 0.0) / 2}
        suspects = pairs(network, sites, from_=hub, **options).pairs[:_SUSPECTS]
        if not all(map(_is_telling, suspects)):
            return None
        sites = (hub, *(pair.target for pair in suspects))
    found = pairs(network, sites, **options)
    return WorstPairs(found, hub) if all(map(_is_telling, found.pairs[:LISTED])) else None


def _curve(network: Network, terminals: tuple[Hashable, ...] | None, options: Options) -> DistancesResult | None:
    """Past the limit too. The upper quartile tells whether it is of use, since one vague point does not spoil it."""
    whole: Options = {**options, "rtol": max(options["rtol"] or 0.0, _CHART_RTOL), "max_hops": None, "max_delay": None}
    found = distances(network, terminals, by_delay=options["max_delay"] is not None, **whole)
    ratios = sorted(map(_ratio, found.limits)) or [1.0]
    return found if ratios[len(ratios) * 3 // 4] < _USELESS_RATIO else None


def _is_telling(answer: Answer) -> bool:
    return _ratio(answer) < _USELESS_RATIO


def _ratio(answer: Answer) -> float:
    """Between the ends of the unreliability's range."""
    low, high = likely_range(answer)
    if answer.kind == "exact":
        return 1.0
    return high / low if low and high - low < 0.5 else math.inf
