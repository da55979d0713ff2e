"""The main job: the probability that the terminals stay connected."""

from dataclasses import dataclass
from typing import Any, Unpack

from netrel.model.answer import Answer
from netrel.model.options import NetworkLike, Options, Terminals
from netrel.model.results import Result, json_fields
from netrel.prepare.study import prepare_study
from netrel.questions.disaster_shares import DisasterShare, disaster_fields, disaster_shares
from netrel.questions.remarks import explain_zero, shortfall
from netrel.solve.jobs.job import ReliabilityJob
from netrel.solve.ladder import answered


@dataclass(frozen=True, kw_only=True)
class ReliabilityResult(Answer, Result):
    tree_size: int | None = None
    """The nodes of the recursion, under the factoring methods."""
    disasters: tuple[DisasterShare, ...] = ()

    def _fields(self) -> dict[str, Any]:
        size = json_fields(self, "tree_size") if self.tree_size else {}
        return self.answer_fields() | size | disaster_fields(self.disasters)

    def rows(self) -> list[dict[str, Any]]:
        return [self.answer_row() | (json_fields(self, "tree_size") if self.tree_size else {})]


def reliability(network: NetworkLike, terminals: Terminals = None, **options: Unpack[Options]) -> ReliabilityResult:
    """The probability that every two terminals are joined by a usable path, within the limit if there is one.

    The answer is exact where that is cheap, else between guaranteed bounds, else estimated; `kind` says which. Ctrl-C
    raises `Interrupted`, which carries the best result so far.

    >>> import networkx as nx
    >>> result = reliability(nx.dodecahedral_graph(), [0, 15], q=1e-12)
    >>> result.kind, f"{result.unreliability:.3e}"
    ('exact', '2.000e-36')

    Reliability under a limit is defined by Cancela and Petingi (2004).

    Parameters
    ----------
    network
        A `Network`, or a NetworkX graph whose attributes are named like a table's columns: p, q, delay and so on.
    terminals
        The sites that must stay connected. Default: all nodes.

    Other Parameters
    ----------------
    max_hops
        The most links on a path between two terminals.
    max_delay
        The most delay on such a path, in the unit of the links' delays. Give one limit at most.
    p, q
        The probability that a link works, or that it fails, for the links that have none.
    node_p, node_q
        The same for nodes, which otherwise never fail.
    nodes, groups
        The probabilities of nodes, or of shared-risk groups: a table's path, or a mapping from names to p.
    cuts_per_1000km_year, repair_hours
        Together they give each link without a probability one from its length.
    delay_per_km
        Gives each link without a delay one from its length, or from its ends' coordinates.
    sources
        Sites that serve the terminals. The network then works when each terminal reaches any one that works, within the
        limit. Terminals default to all other nodes.
    services
        A table of services, or a list of mappings with its columns as keys. The network works when all are up.
    disasters
        A table of events that take several components at once, or a list of mappings with its columns as keys.
    directed
        Each link works only from its source to its target, unless its attribute `directed` is false. Paths then run
        from the `sources`, or else from every terminal to every other.
    undirected
        Read each arc of a directed graph as a link that works both ways.
    keep_parallel
        Keep A,B and B,A as two links, even where every link is listed in both directions.
    merge_opposite
        Make A,B and B,A one link, even where some links are listed in one direction only.
    links
        One or more files with further links of the same network.
    units, decimal_mark, join_metres
        What a file leaves open: the unit of bare numbers, as in {"length": "m"}; "point" or "comma"; and how close the
        ends of GeoJSON lines must be to meet.
    exact
        An exact answer, or else `LimitError`.
    rtol
        The wanted width of the answer, as a share of the smaller of reliability and unreliability. Default: 1e-6.
    atol
        A width that is narrow enough in any case, such as 1e-10. Default: 0.
    time_limit
        In seconds. Default: 60, and none with `exact`.
    memory_limit
        In bytes, or such as "2GB". Default: half of what is available.
    method
        Default: "auto". Also "sweep", "elimination", "bounds", "branching", "resample", "monte-carlo" or "factoring".
    threads
        Default: all cores.
    seed
        For the random choices. Default: 0.
    samples
        The number of samples, or of replicas, for an estimate.
    max_states
        The most states that a level of the sweep keeps, for bounds and resampling.
    executor
        A `concurrent.futures.Executor` or a Dask client, for the work that splits.
    progress
        Called now and then with the name of the task and the share of it that is done.
    explain
        Called with a line of text for each reduction and choice of method.
    """
    question = prepare_study(network, terminals, options, takes_disasters=True)
    job = ReliabilityJob(question.problem, question.effort)

    def result() -> ReliabilityResult:
        answer, notes = explain_zero(job.problem, job.best)
        footer = question.footer([*notes, *shortfall([answer], job)])
        return ReliabilityResult(
            **vars(answer), tree_size=job.tree_size, disasters=disaster_shares(question, job), **footer
        )

    return answered(job, result)
