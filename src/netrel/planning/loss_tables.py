"""Every subnetwork's lost demand, or unreliability under disasters, as a weighted sum over diagrams."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from itertools import product

import numpy as np

from netrel._native.core import TimeUp
from netrel.model.effort import Effort
from netrel.model.probability import Probability
from netrel.model.problem import Scenario, Service
from netrel.planning import enumeration
from netrel.planning.catalogue import Catalogue, DesignDiagram, Plan
from netrel.reduce.source_groups import alone

_BITS_A_BLOCK, _BYTES_A_SUBNETWORK = 20, 400


def each_service(catalogue: Catalogue) -> list[tuple[Catalogue, float]]:
    """The catalogue for it alone, and its share of the demand. Judged by reliability, they all count as one."""
    if not catalogue.by_demand:
        return [(catalogue, 1.0)]
    demands = Counter[Service]()
    for service in catalogue.problem.services:
        demands[service._replace(demand=1)] += service.demand
    return [
        (replace(catalogue, problem=alone(catalogue.problem, service), by_demand=False), demand / demands.total())
        for service, demand in demands.items()
        if demand
    ]


def unbeaten_plans(catalogue: Catalogue, diagrams: list[tuple[DesignDiagram, float]], effort: Effort) -> Iterator[Plan]:
    """Plans among which is the whole front. It stops with `TimeUp` as soon as it is plain that time will run out."""
    candidates = sorted({candidate for compiled, _ in diagrams for candidate in compiled.relevant})
    enumeration.check_size(len(candidates))
    bits = min(len(candidates), _BITS_A_BLOCK, max(effort.memory_limit // _BYTES_A_SUBNETWORK, 1).bit_length())
    costs = np.zeros(1, np.int64 if sum(catalogue.costs) < 2**62 else object)
    for candidate in candidates[:bits]:
        costs = np.concatenate([costs, costs + catalogue.costs[candidate]])
    order, count, started = np.argsort(costs, kind="stable"), 2 ** (len(candidates) - bits), effort.elapsed
    for number in range(count):
        block = enumeration.block_of(candidates, bits, number)
        served, lost = np.zeros((2, 2**bits))
        for (compiled, share), scenario in product(diagrams, catalogue.problem.disasters or [Scenario(1.0)]):
            if not effort.remaining:
                raise TimeUp
            works, fails = enumeration.table_of(compiled.during(scenario) if scenario.hits else compiled, block, effort)
            served += share * scenario.probability * works
            lost += share * scenario.probability * fails
        with np.errstate(divide="ignore", over="ignore"):
            least = np.minimum.accumulate((lost / served)[order])
        for index in order[np.flatnonzero(np.r_[True, least[1:] < least[:-1]])].tolist():
            built = (*enumeration.members(block.varied, index), *block.built)
            yield Plan(built, catalogue.cost(built), Probability(float(served[index]), float(lost[index])))
        if (effort.elapsed - started) / (number + 1) * (count - number - 1) > effort.remaining:
            raise TimeUp
