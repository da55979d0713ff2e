"""A lower bound on the lost demand of any design, from likely cuts of the network with all candidates.

A service is down if one of its cuts is, and no earlier one. By Harris's inequality the second part is at least a
product over the earlier cuts, and building links only raises it. So each cut gets a weight that holds for every design.
"""

from collections import defaultdict
from contextlib import suppress

import numpy as np

from netrel._native import branching, core, services
from netrel.model.budget import STOPS
from netrel.model.effort import Effort
from netrel.planning.catalogue import Catalogue
from netrel.planning.cut_model import Cut, CutModel
from netrel.reduce.source_groups import native_services
from netrel.solve.cutoff import CutoffSchedule, Pace
from netrel.speeds import BRANCHING_STEPS_A_SECOND

_FALL = 6.0
_SHARE_TO_LIST, _SHARE_TO_COMPLETE = 0.3, 0.5
_MOST_CUTS_A_SERVICE, _MOST_TERMS = 400, 600


class LossModel(CutModel):
    """Each of its cuts has only candidates. The rest is in its weight, which is a share of the total demand."""

    def __init__(self, catalogue: Catalogue, effort: Effort) -> None:
        super().__init__(catalogue)
        self._all = native_services(catalogue.problem, effort)
        self._known: defaultdict[int, dict[Cut, Cut]] = defaultdict(dict)
        """By service: the components of a cut that are always there, and then its candidates."""
        self._is_complete = False

    def learn(self, built: frozenset[int], count: int, effort: Effort) -> bool:
        found: list[tuple[list[int], list[int]]] = []
        schedule = CutoffSchedule(1 / _FALL, Pace.fixed(_FALL))
        with suppress(*STOPS):
            served = native_services(self.catalogue.subproblem(built), effort)
            control = effort.share(_SHARE_TO_LIST).control("Listing cuts")
            for cutoff in schedule:
                pruning = branching.Pruning(cutoff, False, 0, BRANCHING_STEPS_A_SECOND)
                found, heaviest_dropped = services.cuts_by_service(served, pruning, control)
                schedule.note(len(found), heaviest_dropped)
                if len(found) >= count:
                    break
        self._is_complete = schedule.is_spent
        with suppress(core.TimeUp):
            self._note(found, built, effort.share(_SHARE_TO_COMPLETE))
        weights = self._weights()
        kept = sorted(weights, key=weights.__getitem__, reverse=True)[:_MOST_TERMS]
        self.cuts, self._fixed, self._members = [], self._fixed[:0], self._members[:0]
        self._add(kept, np.log([weights[cut] for cut in kept]))
        return effort.remaining > 0

    def for_bounds(self, built: frozenset[int]) -> tuple[list[Cut], list[float]]:
        # With no weights at all, the bound would be for the unreliability.
        return [(), *self.cuts], [0.0, *np.exp(self._fixed).tolist()]

    def is_thorough(self, built: frozenset[int]) -> bool:
        return self._is_complete

    def _note(self, found: list[tuple[list[int], list[int]]], built: frozenset[int], effort: Effort) -> None:
        edges, control = self.catalogue.edges, effort.control("Listing cuts")
        # Those that come first are spared if they can be, which keeps the cut a likely one for this design.
        candidates = [edges[each] for each in sorted(self.catalogue.candidates, key=lambda each: each not in built)]
        for cut, lost in sorted(found, key=lambda each: -sum(self._logs[member] for member in each[0])):
            if not effort.remaining:
                return
            fixed = tuple(sorted(set(cut).difference(edges)))
            for service in lost:
                known = self._known[service]
                if fixed not in known and len(known) < _MOST_CUTS_A_SERVICE:
                    known[fixed] = tuple(sorted(services.also_needed(self._all, fixed, candidates, [service], control)))

    def _weights(self) -> dict[Cut, float]:
        demands = [service.demand for service in self.catalogue.problem.services]
        logs, total = np.array(self._logs), sum(demands)
        weights: defaultdict[Cut, float] = defaultdict(float)
        for service, known in self._known.items():
            # A cut would count for nothing after one that it holds.
            cuts = sorted(known, key=lambda cut: (-len(cut), -sum(self._logs[member] for member in cut)))
            for cut, chance in zip(cuts, _first_to_fail(cuts, logs), strict=True):
                weights[known[cut]] += chance * demands[service] / total
        return {cut: weight for cut, weight in weights.items() if weight > 0}


def _first_to_fail(cuts: list[Cut], logs: np.ndarray) -> list[float]:
    """Return for each cut at most the chance that it is down and no earlier one is."""
    components = sorted({each for cut in cuts for each in cut})
    members = np.zeros((len(cuts), len(components)))
    for row, cut in enumerate(cuts):
        members[row, np.searchsorted(components, cut)] = 1
    own = members * logs[components]
    rests = np.minimum(np.exp((1 - members) @ own.T), 1)
    # The logarithms are rounded, and the least of them were raised.
    totals = own.sum(axis=1)
    chances = np.exp(totals) * (1 - np.tril(rests, -1)).prod(axis=1) * (1 - 1e-9) * (totals > -299)
    return list(chances.tolist())
