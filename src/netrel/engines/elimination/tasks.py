"""What elimination does for each kind of job."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from itertools import groupby

from netrel._native import core, elimination
from netrel._native.elimination import Outcome, Pruning, SourceGroup, Tree
from netrel.model.answer import ROUNDING, Answer
from netrel.model.effort import Effort
from netrel.model.probability import Probability, all_of
from netrel.model.problem import Problem
from netrel.model.tolerance import Tolerance
from netrel.reduce.composites import renumbered
from netrel.reduce.splits import Split
from netrel.solve.jobs.importance import ImportanceJob
from netrel.solve.jobs.job import ReliabilityJob
from netrel.solve.jobs.pairs import Pair, PairsJob
from netrel.solve.masses import Masses

# The way down joins twice for each join on the way up.
_PASSES_BOTH_WAYS = 3
_FEEDS_A_CALL, _FEEDS_A_TRIAL = 16, 4


@dataclass
class Round:
    steps: float = 0.0
    heaviest_dropped: float = 0.0
    gap: Callable[[Tolerance], float] = lambda _: 0.0
    """How many times too wide its result is."""

    def add(self, outcome: Outcome) -> Outcome:
        self.steps += outcome.steps
        self.heaviest_dropped = max(self.heaviest_dropped, outcome.heaviest_dropped)
        return outcome


class Task(ABC):
    """The trees of one job, which the exact engine and the bounded one share."""

    can_be_exact = True

    @abstractmethod
    def trees(self) -> list[tuple[Tree | None, float]]:
        """Each with the number of passes that a round makes over it."""

    @abstractmethod
    def run(self, cutoff: float, most_steps: float, effort: Effort) -> Round:
        """It offers the job what it finds."""

    def trial(self, cutoff: float, most_steps: float, effort: Effort) -> Round | None:
        """What `run` would give, from a small share of the work, if there is such a share."""
        return None


def tree_of(problem: Problem, every_edge: bool, effort: Effort) -> Tree | None:
    return elimination.make_tree(core.Problem(problem), every_edge, effort.control("Ordering the nodes"))


def _method(undecided: float) -> str:
    return "bounded elimination" if undecided else "elimination"


def _gap(works: float, fails: float, undecided: float, roundings: float, tolerance: Tolerance) -> float:
    """0 once rounding, and not the cutoff, decides the width."""
    scale = min(works, fails)
    rounding = 2 * ROUNDING * roundings * scale
    gap = tolerance.gap(undecided + rounding, min(scale + undecided, 1.0))
    return 0.0 if undecided <= rounding / 20 else gap


class ReliabilityTask(Task):
    """It takes the problem as it is: eliminating a node with two neighbours is a series reduction."""

    def __init__(self, job: ReliabilityJob) -> None:
        self.job, self.tree = job, tree_of(job.problem, False, job.effort)
        required = all_of(job.problem.risks[risk] for risk in job.problem.required)
        self.factor = Masses(*required, roundings=3 * len(job.problem.required))

    def trees(self) -> list[tuple[Tree | None, float]]:
        return [(self.tree, 1)]

    def run(self, cutoff: float, most_steps: float, effort: Effort) -> Round:
        assert self.tree is not None
        done = Round()
        outcome = done.add(
            elimination.reliability(self.tree, Pruning(cutoff, most_steps), effort.control("Eliminating"))
        )
        works, fails, undecided = outcome.masses[0]
        total = self.factor.then(Masses(works, fails, min(undecided, 1.0), outcome.roundings), None, effort)
        self.job.offer(total.answer(_method(total.undecided)))
        done.gap = lambda tolerance: _gap(total.works, total.fails, total.undecided, total.roundings, tolerance)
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
        self.can_be_exact = not any(part.problem.risks for part, _ in self.parts)

    def trees(self) -> list[tuple[Tree | None, float]]:
        return [(tree, _PASSES_BOTH_WAYS) for part, tree in self.parts if not part.solved]

    def run(self, cutoff: float, most_steps: float, effort: Effort) -> Round:
        done, own = Round(), []
        for part, tree in self.parts:
            if part.solved or tree is None:
                own.append(part.masses)
                continue
            outcome = done.add(elimination.importance(tree, Pruning(cutoff, most_steps), effort.control("Eliminating")))
            works, fails, undecided = outcome.masses[0]
            splits = [*map(Split._make, outcome.splits), Split(fails, 0.0, works, undecided, undecided)]
            # A part counts as solved when nothing is undecided, which its splits must then bear out.
            undecided = undecided or max(split.undecided for split in splits)
            own.append(Masses(works, fails, min(undecided, 1.0), outcome.roundings))
            part.offer_splits(own[-1], splits, "elimination")
        self.job.changed()
        total = self.job.masses(own)
        scale = self.job.scale(total)
        done.gap = lambda tolerance: _gap(scale, scale, total.undecided, total.roundings, tolerance)
        return done


class _Group:
    """Pairs that share a tree. `nodes` gives the job's number for each of the tree's."""

    def __init__(self, problem: Problem, nodes: dict[int, int] | None, pairs: list[Pair], effort: Effort) -> None:
        self.tree, self.nodes, self.pairs = tree_of(problem, False, effort), nodes, pairs

    def feeds(self) -> list[list[Pair]]:
        return [list(pairs) for _, pairs in groupby(self.pairs, key=lambda pair: pair[0])]

    def run(self, feeds: list[list[Pair]], budget: Pruning, effort: Effort) -> Outcome:
        assert self.tree is not None
        own = self.nodes.__getitem__ if self.nodes else int
        native = [SourceGroup([own(pairs[0][0])], [own(site) for _, site in pairs]) for pairs in feeds]
        return elimination.availability(self.tree, native, budget, effort.control("Eliminating"))


class PairsTask(Task):
    """A pass up and down the tree for each source. A site leaves once it meets the tolerance."""

    def __init__(self, job: PairsJob) -> None:
        self.job = job

    @cached_property
    def _groups(self) -> list[_Group]:
        job = self.job
        if job.segments is None:
            return [_Group(job.between(job.answers), None, list(job.answers), job.effort)]
        groups = []
        for block, pairs in job.segments.blocks:
            edges = [job.problem.edges[number] for number in block.edges]
            problem = renumbered(job.problem, edges, block.terminals, None)
            nodes = {node: own for own, node in enumerate(block.terminals)}
            groups += [_Group(problem, nodes, pairs, job.effort)] if len(edges) > 1 else []
        return groups

    def trees(self) -> list[tuple[Tree | None, float]]:
        # With all pairs, each source has half of the sites on average.
        return [(group.tree, _PASSES_BOTH_WAYS * (len(group.feeds()) + 1) / 2) for group in self._groups]

    def trial(self, cutoff: float, most_steps: float, effort: Effort) -> Round | None:
        group = max(self._groups, key=lambda group: len(group.pairs))
        feeds = group.feeds()
        if len(feeds) <= _FEEDS_A_CALL:
            return None
        done, some = Round(), feeds[:: len(feeds) // _FEEDS_A_TRIAL]
        outcome = done.add(group.run(some, Pruning(cutoff, most_steps), effort))
        done.steps *= len(feeds) / len(some)
        masses, roundings = outcome.masses, outcome.roundings
        done.gap = lambda tolerance: max(
            _gap(works, fails, rest, roundings, tolerance) for works, fails, rest in masses
        )
        return done

    def run(self, cutoff: float, most_steps: float, effort: Effort) -> Round:
        job, done, tolerance = self.job, Round(), effort.tolerance
        worst: list[tuple[float, float, float, float]] = []
        for group in self._groups:
            group.pairs = [pair for pair in group.pairs if not tolerance.met_by(job.answers[pair])]
            feeds = group.feeds()
            for start in range(0, len(feeds), _FEEDS_A_CALL):
                batch = feeds[start : start + _FEEDS_A_CALL]
                outcome = done.add(group.run(batch, Pruning(cutoff, most_steps - done.steps), effort))
                masses, roundings = outcome.masses, outcome.roundings
                for pair, (works, fails, rest) in zip((p for feed in batch for p in feed), masses, strict=True):
                    job.offer(pair, Answer.between(Probability(works, fails), min(rest, 1.0), _method(rest), roundings))
                for key in (lambda each: each[2] / (min(each[:2]) or 1e-300), lambda each: each[2]):
                    works, fails, rest = max(masses, key=key)
                    worst.append((works, fails, rest, roundings))
                if effort.progress is not None:
                    effort.progress("Eliminating", start / len(feeds))
        done.gap = lambda tolerance: max((_gap(*each, tolerance) for each in worst), default=0.0)
        return done
