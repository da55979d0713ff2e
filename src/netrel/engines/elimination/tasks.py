"""What elimination does for each kind of job."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import replace
from functools import cached_property
from itertools import chain, groupby
from typing import Any

from netrel._native import core, elimination
from netrel._native.elimination import Outcome, Pruning, SourceGroup, Tree
from netrel.model.effort import Effort
from netrel.model.probability import all_of
from netrel.model.problem import Problem, Scenario
from netrel.model.tolerance import Tolerance
from netrel.reduce.composites import renumbered
from netrel.reduce.segments import Pair
from netrel.reduce.splits import Split
from netrel.solve.jobs.importance import ImportanceJob
from netrel.solve.jobs.job import Job
from netrel.solve.jobs.pairs import PairsJob
from netrel.solve.jobs.reliability import OVERALL, ReliabilityJob
from netrel.solve.masses import Masses

# The way down joins twice for each join on the way up.
_PASSES_BOTH_WAYS = 3
_SOURCES_A_CALL, _SOURCES_A_TRIAL = 16, 4
_LINKS_OF_SMALL_NETWORK = 200
# A scenario makes about this share of the tree again.
_SHARE_OF_TREE = 0.03


class Round:
    def __init__(self) -> None:
        self.steps = self.heaviest_dropped = 0.0
        self.gap: Callable[[Tolerance], float] = lambda _: 0.0
        """How many times too wide its result is."""

    def add(self, outcome: Outcome) -> list[Masses]:
        """Count a native call's work, and return its masses."""
        self.steps += outcome.steps
        self.heaviest_dropped = max(self.heaviest_dropped, outcome.heaviest_dropped)
        roundings = outcome.roundings
        return [Masses(works, fails, min(rest, 1.0), roundings) for works, fails, rest in outcome.masses]


class Task(ABC):
    """The trees of one job, which the exact pass and the bounded ones share."""

    takes_disasters = False
    suits_exact_pass = True

    @abstractmethod
    def trees(self) -> list[tuple[Tree | None, float]]:
        """Return each tree with the number of passes that a round makes over it."""

    @abstractmethod
    def run(self, cutoff: float, most_steps: float, effort: Effort) -> Round:
        """Run a round, and offer the job what it finds."""

    def trial(self, cutoff: float, most_steps: float, effort: Effort) -> Round | None:
        """Tell what `run` would give, from a small share of the work, if there is such a share."""
        return None


def tree_of(problem: Problem, every_edge: bool, effort: Effort) -> Tree | None:
    return elimination.make_tree(core.Problem(problem), every_edge, effort.control("Ordering the nodes"))


def _method(undecided: float) -> str:
    return "bounded elimination" if undecided else "elimination"


class ReliabilityTask(Task):
    """It takes the problem as it is: eliminating a node with two neighbours is a series reduction.

    Each scenario makes again only the pieces of the tree that hold something that it hits.
    """

    takes_disasters = True

    def __init__(self, job: ReliabilityJob) -> None:
        self.job, problem = job, job.problem
        self.tree = tree_of(problem.calm, False, job.effort)
        required = {len(problem.edges) + risk: problem.risks[risk] for risk in problem.required}
        may_fail = {number: chance for number, chance in required.items() if chance.q}
        self.factors, self.changes = [], []
        for scenario in problem.disasters or [Scenario(1.0)]:
            chances = problem.chances_during(scenario)
            needed = may_fail | {number: chances.pop(number) for number in chances.keys() & required.keys()}
            self.factors.append(Masses(*all_of(needed.values()), roundings=3 * len(needed) + 3 * len(scenario.hits)))
            self.changes.append(list(chances.items()) if self.factors[-1].works else [])

    def trees(self) -> list[tuple[Tree | None, float]]:
        return [(self.tree, 1 + _SHARE_OF_TREE * sum(map(bool, self.changes)))]

    def run(self, cutoff: float, most_steps: float, effort: Effort) -> Round:
        assert self.tree is not None
        job, done, pruning, control = self.job, Round(), Pruning(cutoff, most_steps), effort.control("Eliminating")
        if not job.problem.disasters:
            (total,) = map(self.factors[0].then, done.add(elimination.reliability(self.tree, pruning, control)))
            job.offer(OVERALL, total.answer(_method(total.undecided)))
            done.gap = total.gap
            return done
        found = done.add(elimination.reliability_after(self.tree, self.changes, pruning, control))
        for number, (factor, masses) in enumerate(zip(self.factors, found, strict=True)):
            job.mixture.offer(number, [factor.then(masses).answer("elimination")])
        job.offer_mixture("elimination")
        best = job.best
        done.gap = lambda tolerance: tolerance.gap_of(best) if best.relative_width > 1e-10 else 0.0
        return done


class ImportanceTask(Task):
    def __init__(self, job: ImportanceJob) -> None:
        self.job = job
        self.parts = []
        for part in job.recorded if job.parts.open else ():
            problem = part.problem.with_probabilities(dict(enumerate(part.chances)))
            # What a risk does when it is down is not seen unless it can be.
            is_fit = problem.limit is None and all(min(risk) for risk in problem.risks)
            self.parts.append((part, tree_of(problem, True, job.effort) if is_fit else None))
        self.suits_exact_pass = not any(part.problem.risks for part, _ in self.parts)

    def trees(self) -> list[tuple[Tree | None, float]]:
        return [(tree, _PASSES_BOTH_WAYS) for part, tree in self.parts if not part.solved]

    def run(self, cutoff: float, most_steps: float, effort: Effort) -> Round:
        done, own = Round(), []
        for part, tree in self.parts:
            if part.solved or tree is None:
                own.append(part.masses)
                continue
            outcome = elimination.importance(tree, Pruning(cutoff, most_steps), effort.control("Eliminating"))
            (masses,) = done.add(outcome)
            whole = Split(masses.fails, 0.0, masses.works, masses.undecided, masses.undecided)
            splits = [*map(Split._make, outcome.splits), whole]
            # A part counts as solved when nothing is undecided, which its splits must then bear out.
            own.append(replace(masses, undecided=masses.undecided or min(max(x.undecided for x in splits), 1.0)))
            part.offer_splits(own[-1], splits, "elimination")
        self.job.changed()
        total = self.job.masses(own)
        scale = self.job.scale(total)
        done.gap = replace(total, works=scale, fails=scale).gap
        return done


class _Block:
    """Pairs that share a tree. `nodes` gives the tree's number for each of the job's."""

    def __init__(self, problem: Problem, nodes: dict[int, int] | None, pairs: list[Pair], effort: Effort) -> None:
        self.tree, self.nodes, self.pairs = tree_of(problem, False, effort), nodes, pairs

    def by_source(self) -> list[list[Pair]]:
        return [list(pairs) for _, pairs in groupby(self.pairs, key=lambda pair: pair[0])]

    def run(self, sources: list[list[Pair]], pruning: Pruning, effort: Effort) -> Outcome:
        assert self.tree is not None
        own = self.nodes.__getitem__ if self.nodes else int
        groups = [SourceGroup([own(pairs[0][0])], [own(site) for _, site in pairs]) for pairs in sources]
        return elimination.availability(self.tree, groups, pruning, effort.control("Eliminating"))


class PairsTask(Task):
    """It passes up and down the tree for each source. A site leaves once it meets the tolerance."""

    def __init__(self, job: PairsJob) -> None:
        self.job, problem = job, job.problem
        # On a small network, one sweep for all pairs is quicker than two passes for each source.
        has_one_source = len({source for source, _ in job.wanted}) <= 1
        self.suits_exact_pass = has_one_source or len(problem.edges) >= _LINKS_OF_SMALL_NETWORK or bool(problem.risks)

    @cached_property
    def _blocks(self) -> list[_Block]:
        job = self.job
        if job.segments is None:
            return [_Block(job.between(job.answers), None, list(job.answers), job.effort)] if job.answers else []
        blocks = []
        for block, pairs in job.segments.blocks:
            if len(block.edges) > 1:
                edges = [job.problem.edges[number] for number in block.edges]
                nodes = {node: own for own, node in enumerate(block.terminals)}
                blocks.append(_Block(renumbered(job.problem, edges, block.terminals, None), nodes, pairs, job.effort))
        return blocks

    def trees(self) -> list[tuple[Tree | None, float]]:
        # With all pairs, each source has half of the sites on average.
        return [(block.tree, _PASSES_BOTH_WAYS * (len(block.by_source()) + 1) / 2) for block in self._blocks]

    def trial(self, cutoff: float, most_steps: float, effort: Effort) -> Round | None:
        block = max(self._blocks, key=lambda block: len(block.pairs), default=None)
        if block is None or len(sources := block.by_source()) <= _SOURCES_A_CALL:
            return None
        done, some = Round(), sources[:: len(sources) // _SOURCES_A_TRIAL]
        found = done.add(block.run(some, Pruning(cutoff, most_steps), effort))
        done.steps *= len(sources) / len(some)
        done.gap = lambda tolerance: max(masses.gap(tolerance) for masses in found)
        return done

    def run(self, cutoff: float, most_steps: float, effort: Effort) -> Round:
        job, done, tolerance = self.job, Round(), effort.tolerance
        worst: list[Masses] = []
        for block in self._blocks:
            block.pairs = [pair for pair in block.pairs if not tolerance.met_by(job.answers[pair])]
            sources = block.by_source()
            for start in range(0, len(sources), _SOURCES_A_CALL):
                batch = sources[start : start + _SOURCES_A_CALL]
                found = done.add(block.run(batch, Pruning(cutoff, most_steps - done.steps), effort))
                for pair, masses in zip(chain.from_iterable(batch), found, strict=True):
                    job.offer(pair, masses.answer(_method(masses.undecided)))
                worst.append(max(found, key=lambda each: each.undecided))
                worst.append(max(found, key=lambda each: each.undecided / (min(each.works, each.fails) or 1e-300)))
                effort.report("Eliminating", start / len(sources))
        done.gap = lambda tolerance: max((masses.gap(tolerance) for masses in worst), default=0.0)
        return done


TASKS: dict[type[Job], Any] = {ReliabilityJob: ReliabilityTask, ImportanceJob: ImportanceTask, PairsJob: PairsTask}
