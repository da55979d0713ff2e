"""The pairs that fail even with everything up."""

import math
from itertools import groupby

from netrel.model.answer import Answer
from netrel.model.effort import Effort
from netrel.model.probability import BROKEN
from netrel.model.problem import WITH_DIRECTIONS
from netrel.reduce.paths import graph_of
from netrel.solve.engine import Engine, Rung
from netrel.solve.jobs.pairs import PairsJob


class OutOfReach(Engine[PairsJob]):
    rung, jobs, features = Rung.FORMULA, (PairsJob,), WITH_DIRECTIONS
    methods, can_be_exact = ("auto", "sweep", "bounds", "branching", "resample", "monte-carlo"), True

    def run(self, effort: Effort) -> None:
        job, limit, never = self.job, self.job.problem.limit, Answer.exactly(BROKEN, "distances", 0)
        graph = graph_of(job.problem)
        reach: dict[int, int] = {}
        for source, pairs in groupby(job.answers, key=lambda pair: pair[0]):
            # Without a limit, one search serves a whole component.
            if limit is not None or job.problem.directed or source not in reach:
                reach = graph.distances(source, by_hops=limit is None)
            for pair in pairs:
                if pair[1] not in reach or reach[pair[1]] > (math.inf if limit is None else limit):
                    job.offer(pair, never)
            if not effort.remaining:
                break
