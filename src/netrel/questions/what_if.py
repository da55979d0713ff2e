"""The reliability before and after a change."""

from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, TypeAlias, Unpack, cast

from netrel.io.completion import complete
from netrel.model.answer import Answer, Interval
from netrel.model.decimals import Number
from netrel.model.errors import InputError
from netrel.model.network import Network
from netrel.model.options import NetworkLike, NetworkOptions, Options, Terminals
from netrel.model.probability import Probability
from netrel.model.quantities import Quantity
from netrel.model.ranges import outwards
from netrel.model.results import Plottable, Result, json_fields
from netrel.model.table import Table
from netrel.prepare.changes import Changes
from netrel.prepare.study import Study, prepare_study, unused
from netrel.questions.importance_figures import is_lost_demand
from netrel.questions.remarks import explain_zero, is_tiny, shortfall
from netrel.solve.jobs.job import CasesJob
from netrel.solve.jobs.services import ServicesJob
from netrel.solve.ladder import answered

MOST_POINTS = 1001

_Version: TypeAlias = tuple[Probability | None, bool]
"""The probability of all links, or None for their own; and whether the changes are made."""


@dataclass(frozen=True, kw_only=True)
class AnswerWithLoss(Answer):
    lost_demand: Quantity

    def answer_fields(self) -> dict[str, Any]:
        return {**super().answer_fields(), "lost_demand": self.lost_demand.to_dict()}

    def answer_row(self) -> dict[str, Any]:
        return {**super().answer_row(), **self.lost_demand.row("lost_demand")}


@dataclass(frozen=True, kw_only=True)
class CurvePoint:
    """All links have this probability, except those that the changes set, remove or add."""

    p: float
    q: float
    before: Answer
    after: Answer


@dataclass(frozen=True, kw_only=True)
class WhatIfResult(Result, Plottable):
    before: Answer
    after: Answer
    changes: tuple[str, ...]
    """In words. With none, after is the same as before."""
    curve: tuple[CurvePoint, ...] = ()
    """By rising p."""

    @property
    def gain(self) -> float:
        """How much the changes raise the reliability. It is negative if they lower it."""
        if self.before.unreliability < self.before.reliability:
            return self.before.unreliability - self.after.unreliability
        return self.after.reliability - self.before.reliability

    @property
    def gain_bounds(self) -> Interval:
        """Guaranteed. They tell a real gain from rounding."""
        if self.before.unreliability < self.before.reliability:
            more, less = self.before.unreliability_bounds, self.after.unreliability_bounds
        else:
            more, less = self.after.reliability_bounds, self.before.reliability_bounds
        return outwards(more[0] - less[1], more[1] - less[0])

    def _fields(self) -> dict[str, Any]:
        curve = [{"p": point.p, "q": point.q, **_both_fields(point)} for point in self.curve]
        return {**_both_fields(self), **json_fields(self, "gain", "gain_bounds", "changes"), "curve": curve}

    def _table(self) -> Table[dict[str, Any]]:
        """The network's own probabilities come first, with no p."""
        cases: list[tuple[float | None, WhatIfResult | CurvePoint]] = [(None, self), *((x.p, x) for x in self.curve)]
        rows = [
            {"when": when, **({"p": p} if self.curve else {}), **answer.answer_row()}
            for p, case in cases
            for when, answer in (("before", case.before), ("after", case.after))
        ]
        return Table(rows)


def what_if(
    network: NetworkLike,
    terminals: Terminals = None,
    *,
    set_p: Mapping[Any, Number] | None = None,
    set_q: Mapping[Any, Number] | None = None,
    remove: Iterable[Hashable] | None = None,
    add: Iterable[Sequence[Any]] | None = None,
    curve: Iterable[Number] | None = None,
    measure: str = "reliability",
    **options: Unpack[Options],
) -> WhatIfResult:
    """The reliability before and after some changes, made together.

    >>> import networkx as nx
    >>> triangle = nx.Graph([("a", "b", {"p": 0.9}), ("a", "c", {"p": 0.8}), ("b", "c", {"p": 0.8})])
    >>> result = what_if(triangle, set_p={"a--c": 0.9})
    >>> round(result.before.reliability, 6), round(result.after.reliability, 6)
    (0.928, 0.954)

    This is the redesign of Koide, Shinmori and Ishii (2002), section 5.3 and Theorem 6.

    Parameters
    ----------
    network, terminals, **options
        As for `reliability`: `p`, `q`, `max_hops`, `max_delay`, `time_limit` and the rest.
    set_p, set_q
        New probabilities, by the id of a link, node or group, or by NetworkX edge.
    remove
        Components, named likewise, that are down for good.
    add
        New links, each as (source, target, p) or (source, target, p, delay).
    curve
        Values of one p for all the other links, at each of which there is a before and an after.
    measure
        With "lost-demand", each before and after also has the expected demand without service, as `lost_demand`.
    """
    chances, by_loss = _curve_chances(curve), is_lost_demand(measure)
    own = complete(network, options)
    notes = unused(network, options)
    if chances and own.links and not any(link.probability for link in own.links):
        own = _with_common(own, chances[-1])
        notes.append(f"The links have no probabilities, so before and after are at p = {chances[-1].p}.")
    study = prepare_study(
        own,
        terminals,
        cast(Options, {**options, **dict.fromkeys(NetworkOptions.__optional_keys__)}),
        needs_services=by_loss,
        takes_disasters=True,
    )
    changes = Changes.of(own, set_p, set_q, remove, add)
    if not (changes.descriptions or chances):
        raise InputError("Nothing to try. Give `set_p`, `set_q`, `remove`, `add` or `curve`.")
    for link in changes.added:
        if link.delay is None and study.unit is not None:
            raise InputError(f"Under a delay limit, the new link {link.id} needs a delay: the fourth value in `add`.")

    versions = [
        (chance, changed) for chance in (None, *chances) for changed in sorted({False, bool(changes.descriptions)})
    ]
    limit: Options = {"max_hops": options.get("max_hops"), "max_delay": options.get("max_delay")}
    names = None if study.services else [own.nodes[node].name for node in study.problem.terminals]
    limit["services"] = study.services or None
    limit["disasters"] = study.disasters or None

    def asked(version: _Version) -> Study:
        chance, changed = version
        common = own if chance is None else _with_common(own, chance)
        return prepare_study(changes.applied_to(common) if changed else common, names, limit, takes_disasters=True)

    effort = study.effort
    job = CasesJob(study.problem, effort.share(0.4) if by_loss else effort, versions, lambda x: asked(x).problem)
    losses = {version: ServicesJob(asked(version).served, effort) for version in versions if by_loss}

    def result() -> WhatIfResult:
        return _result(study, job, losses, changes, chances, list(notes))

    found = answered(job, result)
    for done, each in enumerate(losses.values()):
        each.effort = effort.share(1 / (len(losses) - done))
        if effort.remaining or effort.exact:
            answered(each, lambda: found)
    return result() if losses else found


def _result(
    study: Study,
    job: CasesJob[_Version],
    losses: Mapping[_Version, ServicesJob],
    changes: Changes,
    chances: list[Probability],
    notes: list[str],
) -> WhatIfResult:
    answers, changed = dict(job.answers), bool(changes.descriptions)
    for version, answer in job.answers.items():
        if is_tiny(answer):
            answers[version], remarks = explain_zero(job.case(version), answer)
            notes += (f"{'After' if version[1] else 'Before'}: {note}" for note in remarks if version[0] is None)
    for version, each in losses.items():
        lost = Quantity.of_share(each.lost_share(), float(study.total_demand))
        answers[version] = AnswerWithLoss(**vars(answers[version]), lost_demand=lost)
        notes += (f"Lost demand: {note}" for note in shortfall([each.lost_share()], each))
    return WhatIfResult(
        before=answers[None, False],
        after=answers[None, changed],
        changes=changes.descriptions,
        curve=tuple(CurvePoint(p=x.p, q=x.q, before=answers[x, False], after=answers[x, changed]) for x in chances),
        **study.footer([*notes, *shortfall(answers.values(), job)]),
    )


def _curve_chances(curve: Iterable[Number] | None) -> list[Probability]:
    if curve is None:
        return []
    if isinstance(curve, str) or not isinstance(curve, Iterable):
        raise InputError("Give curve as a list of values of p, such as [0.9, 0.99, 0.999].")
    chances = {Probability.from_p(value, "A p of the curve") for value in curve}
    if len(chances) > MOST_POINTS:
        raise InputError(f"A curve has at most {MOST_POINTS:,} points.")
    return sorted(chances, key=lambda chance: (chance.p, -chance.q))


def _with_common(network: Network, chance: Probability) -> Network:
    return replace(network, links=tuple(link._replace(probability=chance, repair=None) for link in network.links))


def _both_fields(case: WhatIfResult | CurvePoint) -> dict[str, Any]:
    return {"before": case.before.answer_fields(), "after": case.after.answer_fields()}
