"""Where netrel is weak: what it has to show after 10 s."""

from collections.abc import Iterator
from decimal import Decimal

import networkx as nx

import netrel
from benchmarks.measure import Figure
from benchmarks.questions import with_delays
from benchmarks.suites.hazards import earthquakes
from benchmarks.suites.services import five_sources, graph_of
from netrel import generators
from netrel.model.answer import Answer, smaller_range
from netrel.model.tolerance import KNOWN
from netrel.present.wording import outward

_SECONDS = {"time_limit": 10}


def run() -> Iterator[Figure]:
    expander = nx.random_regular_graph(4, 300, seed=1)
    for what, network, options in (
        ("Frequent failures on a wide network: 40x40 grid, all nodes, q = 0.2", generators.grid(40), {"q": 0.2}),
        ("No locality: 300 nodes of degree 4, all within 9 hops, q = 0.1", expander, {"q": 0.1, "max_hops": 9}),
        ("A network that seldom works: 30x30 grid, all nodes, p = 0.3", generators.grid(30), {"p": 0.3}),
    ):
        yield Figure(what, _ranges(netrel.reliability(network, **options, **_SECONDS)))

    europe = with_delays("backbone/europe")
    sources, quakes = five_sources(europe, 0), earthquakes(europe, 0)
    limit = Decimal("1.3") * max(
        nx.multi_source_dijkstra_path_length(graph_of(europe), sources, weight="delay").values()
    )
    (size,) = netrel.services(europe, sources=sources, max_delay=limit, at_least=[50], **_SECONDS).outage_sizes
    what = "Large outages under a delay limit: 50 of backbone/europe's sites at once, q = 1e-3"
    yield Figure(what, f"{size.kind}, {_span(size.confidence_interval or size.bounds)}")
    served = netrel.services(europe, sources=sources, disasters=quakes, at_least=[], **KNOWN._asdict(), **_SECONDS)
    what = "Each site under 1,000 disasters: backbone/europe, q = 1e-3"
    yield Figure(what, f"{sum(map(KNOWN.met_by, served.services))} of {len(served.services)} known")
    first = netrel.importance(europe, sources=sources, measure="lost-demand", disasters=quakes, **_SECONDS).components[
        0
    ]
    yield Figure("The greatest importance for lost demand under the same", _span(first.birnbaum_bounds))


def _ranges(answer: Answer) -> str:
    name = "reliability" if answer.reliability < answer.unreliability else "unreliability"
    sure = f"guaranteed {_span(getattr(answer, f'{name}_bounds'))}"
    return f"{name} {sure}" + f"; 95% interval {_span(smaller_range(answer))}" * (answer.kind == "estimated")


def _span(interval: tuple[float, float]) -> str:
    return " to ".join(outward(interval, 3))
