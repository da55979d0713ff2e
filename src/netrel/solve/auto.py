"""The choice of method: exact where that is cheap, else bounds, else an estimate."""

from dataclasses import replace

from netrel._native.core import MemoryFull, TimeUp
from netrel.model.answer import ROUNDING, Answer
from netrel.model.effort import Effort
from netrel.model.errors import InputError, did_you_mean
from netrel.model.problem import Problem
from netrel.solve import reductions
from netrel.solve.bounding import USEFUL_WIDTH, bound_by_paths, tighten
from netrel.solve.closed_forms.recognise import closed_form
from netrel.solve.masses import Masses
from netrel.solve.ordering import WORK_A_SECOND
from netrel.solve.parts import Parts, within_limits
from netrel.solve.paths import QUICK_LOOK, works_intact
from netrel.solve.sampling.packing import packing_bounds
from netrel.solve.symmetric.reliability import symmetric_answer

ESTIMATORS = ("resample", "monte-carlo")
METHODS = ("auto", "sweep", "bounds", *ESTIMATORS)
EXACT_CURE = "leave out --exact and --method for bounds or an estimate"

_SECONDS_TO_PACK_A_LINK = 2e-5
_NO_TIME_AT_ALL = 0.1


class PartialAnswer(KeyboardInterrupt):
    """Ctrl-C, with the best answer until then."""

    def __init__(self, answer: Answer) -> None:
        super().__init__()
        self.answer = answer


def solve(problem: Problem, effort: Effort) -> Answer:
    """Raises `LimitError` only if the answer has to be exact."""
    check_method(effort, METHODS)
    solver = _Solver(problem, effort)
    if effort.exact or effort.method == "sweep":
        with within_limits(effort, EXACT_CURE):
            return solver.solve(exactly=True)
    try:
        return solver.solve(exactly=False)
    except (TimeUp, MemoryFull):
        return solver.bounds()
    except PartialAnswer:
        raise
    except KeyboardInterrupt:
        raise PartialAnswer(solver.bounds()) from None


def check_method(effort: Effort, known: tuple[str, ...]) -> None:
    if effort.method not in known:
        raise InputError(
            f"--method is one of {', '.join(known)}, not {effort.method!r}.{did_you_mean(effort.method, known)}"
        )
    if effort.exact and effort.method in ("bounds", *ESTIMATORS):
        raise InputError(f"--method {effort.method} gives no exact answer. Leave out --exact or --method.")


class _Solver:
    def __init__(self, problem: Problem, effort: Effort) -> None:
        self.problem, self.effort = problem, effort
        self.parts: Parts | None = None
        self.packed = Masses(0.0, 0.0, undecided=1.0).answer("none")
        self.formulas: list[str] = []

    def solve(self, exactly: bool) -> Answer:
        effort = self.effort
        if effort.method == "monte-carlo":
            return self._estimate()
        try:
            if known := self._prepare():
                return known
            assert self.parts is not None
            if exactly:
                self.parts.solve_exactly(effort)
            else:
                if effort.method == "auto":
                    self.parts.solve_cheap(effort)
                    bound_by_paths(self.parts, effort)
                tighten(self.parts, effort, may_estimate=effort.method != "bounds")
        except (TimeUp, MemoryFull):
            if exactly:
                raise
        answer = self.bounds()
        if answer.kind == "exact":
            return answer
        if effort.method == "resample" or answer.relative_width > max(effort.rtol, USEFUL_WIDTH):
            return self._estimate()
        return answer

    def bounds(self) -> Answer:
        """The best guaranteed answer so far."""
        if self.parts is None:
            return self.packed
        try:
            masses = self.parts.masses(self.effort if self.effort.exact else Effort(time_limit=1.0))
        except TimeUp:
            if self.effort.exact:
                raise
            return self.packed
        if masses.undecided:
            return _intersection(
                masses.answer("bounded sweep" if any(part.swept for part in self.parts.open) else "path bounds"),
                self.packed,
            )
        steps = [*self.formulas, *(["sweep"] if len(self.parts.all) > len(self.formulas) else [])]
        if self.parts.tracked:
            steps.append("convolution")
        return masses.answer(" + ".join(dict.fromkeys(steps)) or "reductions")

    def _prepare(self) -> Answer | None:
        """Reduce the problem to parts, unless a formula answers it first."""
        effort, automatic = self.effort, self.effort.method == "auto"
        if automatic and (known := closed_form(self.problem, effort)):
            return known
        reduction, problem = reductions.settle(self.problem)
        if problem.limit is None:
            reductions.reduce_classical(problem, reduction)
        elif len(problem.terminals) > 2 and not works_intact(problem, QUICK_LOOK):
            reduction.fail()
        else:
            problem = reductions.without_irrelevant_edges(problem, reduction, effort)
            if automatic and (known := closed_form(problem, effort)):
                return self._times_required(known)
            reductions.reduce_limited(problem, reduction)
        effort.say(reduction.describe())
        parts = Parts(reduction, effort)
        if automatic and not parts.tracked and all(part.problem.limit is None for part in parts.all):
            # Reductions spoil the symmetry that Gilbert's formula needs, so it sees the problem as it was.
            rival = sum(part.orders.predicted_work for part in parts.all) / WORK_A_SECOND
            if known := symmetric_answer(replace(problem, limit=None), effort.share(0.8), rival):
                return self._times_required(known)
            self._solve_symmetric(parts)
        self.parts = parts
        return None

    def _solve_symmetric(self, parts: Parts) -> None:
        for part in parts.all:
            rival = part.orders.predicted_work / WORK_A_SECOND
            if known := symmetric_answer(part.problem, self.effort.share(0.5), rival):
                part.masses = _masses_of(known)
                self.formulas.append(known.method)

    def _times_required(self, known: Answer) -> Answer:
        total = _masses_of(known)
        for risk in self.problem.required:
            total = total.then(Masses(*self.problem.risks[risk], roundings=1), None, self.effort)
        return total.answer(known.method)

    def _estimate(self) -> Answer:
        from netrel.solve.estimating import estimate, within

        effort = self.effort
        if len(self.problem.edges) * _SECONDS_TO_PACK_A_LINK < max(effort.remaining / 2, _NO_TIME_AT_ALL):
            self.packed = Answer.between(*packing_bounds(self.problem, effort.share(0.3)), "packing bounds", 4)
        bounds = self.bounds()
        met = bounds.relative_width <= effort.rtol and effort.method == "auto"
        if bounds.kind == "exact" or met or effort.method == "bounds":
            return bounds
        found = estimate(self.problem, self.parts, effort)
        answer = bounds if found is None or not found.samples else within(bounds, found)
        if found is not None and found.interrupted:
            raise PartialAnswer(answer)
        uninformative = (answer.confidence_interval, answer.reliability_interval) == (
            bounds.unreliability_bounds,
            bounds.reliability_bounds,
        )
        return bounds if uninformative and effort.method == "auto" else answer


def _masses_of(exact: Answer) -> Masses:
    low, high = min(exact.reliability_bounds, exact.unreliability_bounds)
    return Masses(exact.reliability, exact.unreliability, roundings=(1 - low / high) / ROUNDING if low else 0.0)


def _intersection(a: Answer, b: Answer) -> Answer:
    on_p, on_q = (
        (max(first[0], second[0]), min(first[1], second[1]))
        for first, second in (
            (a.reliability_bounds, b.reliability_bounds),
            (a.unreliability_bounds, b.unreliability_bounds),
        )
    )
    method = min(a, b, key=lambda answer: answer.relative_width).method
    return Answer(
        kind="bounded",
        reliability=sum(on_p) / 2,
        unreliability=sum(on_q) / 2,
        reliability_bounds=on_p,
        unreliability_bounds=on_q,
        method=method,
    )
