"""One page that answers a planner's questions about a network."""

from collections.abc import Callable, Hashable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from html import escape
from os import PathLike
from typing import Any, Unpack

from netrel.io.files import check_folder, whole_file
from netrel.model.answer import Answer
from netrel.model.decimals import Number
from netrel.model.errors import InputError
from netrel.model.names import some
from netrel.model.network import Network
from netrel.model.options import NetworkLike, Options, Terminals
from netrel.model.probability import Probability
from netrel.model.results import Interrupted, Result
from netrel.model.table import Table
from netrel.planning.pricing import price
from netrel.prepare.study import Study, prepare_study
from netrel.present.findings import Omission, Promises, investigate
from netrel.present.page.rendering import TITLES, render
from netrel.present.recipe import Recipe
from netrel.questions.service_times import checked_period


@dataclass(frozen=True, kw_only=True)
class ReportResult(Result):
    answer: Answer
    """The reliability of today's network."""
    left_out: tuple[Omission, ...]
    """The parts that the limits did not allow, each named as the command that gives it."""
    html: str = field(repr=False)

    def _fields(self) -> dict[str, Any]:
        return {**self.answer.answer_fields(), "left_out": [omission._asdict() for omission in self.left_out]}

    def _table(self) -> Table[dict[str, Any]]:
        return Table([{**self.answer.answer_row(), "left_out": "|".join(omission.part for omission in self.left_out)}])

    def _repr_html_(self) -> str:
        # In a frame, the page's styles and script cannot touch the notebook.
        return (
            '<iframe title="Reliability report" sandbox="allow-scripts allow-downloads" '
            f'style="width:100%;height:720px;border:0" srcdoc="{escape(self.html)}"></iframe>'
        )


def report(
    network: NetworkLike,
    terminals: Terminals = None,
    *,
    output: str | PathLike[str] | None = None,
    candidates: NetworkLike | None = None,
    sla: Number | None = None,
    period_hours: Number | None = None,
    **options: Unpack[Options],
) -> ReportResult:
    """A self-contained HTML page, in the result's `html`.

    It has the availability and downtime, a drawing, the components' importance, the likeliest failures, the worst pairs
    and the reliability against the limit. With `candidates`, or links marked `existing` beside others, all this is of
    today's network, and the front of cost and reliability follows. The parts share the time limit, and `left_out` names
    those that did not fit. `exact`, `method`, `samples` and `max_states` apply to the result's `answer`.
    With `sources` or `services`, the page leads with the services, and judges links and designs by lost demand.

    >>> import networkx as nx
    >>> result = report(nx.cycle_graph(4), [0, 2], p=0.9)
    >>> round(result.answer.reliability, 6), "96.39%" in result.html, result.left_out
    (0.9639, True, ())

    Parameters
    ----------
    network, terminals, **options
        As for `reliability`: `p`, `q`, `max_hops`, `max_delay`, `time_limit` and the rest.
    output
        A file to write the page to.
    candidates
        A second network with the links that could be added. `network` is then today's.
    sla, period_hours
        As for `services`.
    """
    return report_with(
        Recipe.of_call, network, terminals, output, candidates, {"sla": sla, "period_hours": period_hours}, options
    )


def report_with(
    recipe: Callable[[Study, tuple[Hashable, ...] | None, Options, Mapping[str, object]], Recipe],
    network: NetworkLike,
    terminals: Terminals,
    output: str | PathLike[str] | None,
    candidates: NetworkLike | None,
    promises: Promises,
    options: Options,
) -> ReportResult:
    """`report`, with the caller's own account of how to make the page again."""
    if output is not None:
        check_folder(output)
    study, named = _ask(network, terminals, candidates, options)
    _check_promises(study, promises)
    targets = [each.target for each in study.services] if options.get("services") is not None else named or ()
    today, notes = _today(study.network, [*targets, *(x for each in study.services for x in each.sources)])
    try:
        findings = investigate(study, today, named, options, promises)
    except Interrupted:
        # What it carries is the result of one part, and half a report should not replace a whole one.
        raise KeyboardInterrupt from None
    notes = list(dict.fromkeys((*study.notes, *notes, *findings.answer.notes)))
    html = render(findings, recipe(study, named, options, promises), notes)
    if output is not None:
        with whole_file(output) as stream:
            stream.write(html.encode(errors="backslashreplace"))
    notes += (f"Left out: {TITLES[part].lower()}, because {reason}." for part, reason in findings.left_out)
    return ReportResult(answer=findings.answer, left_out=findings.left_out, html=html, **study.footer(notes))


def _check_promises(study: Study, promises: Promises) -> None:
    """Before any long work."""
    if not study.services and any(value is not None for value in promises.values()):
        raise InputError("`sla` and `period_hours` are about services. Give `sources` or `services` too.")
    sla = None if promises["sla"] is None else Probability.from_promise(promises["sla"], "`sla`")
    checked_period(study, promises["period_hours"], [service.sla or sla for service in study.services])


def _ask(
    network: NetworkLike, terminals: Terminals, candidates: NetworkLike | None, options: Options
) -> tuple[Study, tuple[Hashable, ...] | None]:
    """The question about the network with all candidates, and the terminals' names if some were given."""
    if not isinstance(terminals, str) and isinstance(terminals, Iterable):
        terminals = list(terminals)
    if candidates is not None:
        study = price(network, terminals, candidates, options, takes_disasters=True).study
        check_today(study.network)
    else:
        study = prepare_study(network, terminals, options, takes_disasters=True)
        if _has_candidates(study.network):
            # A missing cost is refused before any long work.
            price(network, terminals, None, options, takes_disasters=True)
    sites = study.served.terminals if study.services else study.problem.terminals
    names = tuple(study.network.nodes[node].name for node in sites)
    return study, names if terminals else None


def check_today(whole: Network) -> None:
    """Of a network merged with its candidates. With no existing link, they would all pass for today's."""
    if not any(link.existing for link in whole.links):
        raise InputError("Today's network has no links to report on. Plan a new one with `netrel.design`.")


def _has_candidates(network: Network) -> bool:
    return len({link.existing for link in network.links}) == 2


def _today(whole: Network, asked_about: Iterable[Hashable]) -> tuple[Network, list[str]]:
    """The network without the candidates, and without the sites that only they would reach."""
    if not _has_candidates(whole):
        return whole, []
    links = tuple(link for link in whole.links if link.existing)
    kept = {end for link in links for end in (link.source, link.target)}.union(asked_about)
    new = {end for link in whole.links for end in (link.source, link.target)} - kept
    notes = []
    if new:
        names = some(node.name for node in whole.nodes if node.name in new)
        notes.append(f"Only candidates reach {names}: the designs include them, and today's network does not.")
    nodes = tuple(node for node in whole.nodes if node.name not in new)
    return replace(whole, nodes=nodes, links=links, places=(), node_ids=()), notes
