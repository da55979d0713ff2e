import random
from dataclasses import replace
from fractions import Fraction

import pytest
from oracle import close

import netrel
from netrel import generators
from netrel.model.probability import Probability
from netrel.solve import parts


@pytest.mark.parametrize(
    ("network", "terminals", "hops", "case"),
    [
        (generators.complete(40, p=0.9), None, 1, "one hop"),
        (generators.complete(40, p=0.2), ["3", "9", "20", "31"], 2, "two hops"),
        (generators.path(40, p=0.9), ["3", "9", "20"], 17, "path"),
        (generators.cycle(40, p=0.9), ["3", "9", "20"], 30, "cycle"),
        (generators.complete(40, p=0.1), ["3", "9"], 5, "complete graph"),
        # A cycle only once the rest of the ladder is found to be irrelevant.
        (generators.ladder(5, p=0.9), ["0", "6"], 3, "cycle"),
    ],
    ids=str,
)
def test_auto_finds_the_formula(network, terminals, hops, case):
    assert netrel.reliability(network, terminals, max_hops=hops).method == f"closed form ({case})"


def test_failing_terminals_count_once_after_irrelevant_links_are_removed():
    result = netrel.reliability(generators.ladder(5, p=0.5), ["0", "6"], max_hops=3, node_p=0.5)
    detour = Fraction(1, 2**5)
    assert close(result.reliability, (1 + detour) / 2 / 4)


@pytest.mark.parametrize(
    ("family", "target", "hops", "power"),
    [
        (generators.ladder, lambda steps: 2 * steps + 1, lambda steps: 3 * steps // 2, 2),
        (generators.fan, lambda steps: steps, lambda steps: 2 * steps // 3, 3),
    ],
    ids=["ladder", "fan"],
)
def test_states_grow_no_faster_than_the_papers_bound(monkeypatch, family, target, hops, power):
    sweep, outcomes = parts.sweep, []

    def watched(*arguments):
        outcomes.append(sweep(*arguments))
        return outcomes[-1]

    def states(steps):
        rng, network = random.Random(steps), family(steps)
        links = [link._replace(probability=Probability.from_p(rng.uniform(0.5, 0.9))) for link in network.links]
        shuffled = replace(network, links=tuple(rng.sample(links, len(links))))
        outcomes.clear()
        netrel.reliability(shuffled, ["0", str(target(steps))], max_hops=hops(steps), exact=True)
        return sum(sum(outcome.states_by_level) for outcome in outcomes)

    monkeypatch.setattr(parts, "sweep", watched)
    assert 0 < states(160) <= 4 ** (power + 0.1) * states(40)
