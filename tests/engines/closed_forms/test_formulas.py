import random
from collections import Counter
from fractions import Fraction
from functools import cache
from itertools import combinations, pairwise
from math import comb

import pytest
from oracle import PROBABILITIES, Case, close, random_case

from netrel import generators, reliability
from netrel.engines.closed_forms.recognise import closed_form
from netrel.prepare.study import prepare_study


def formula(network, terminals, **options):
    study = prepare_study(network, terminals, options)
    return closed_form(study.problem, study.effort)


def checked(case):
    """The case's name if a formula answers it, which it must then do rightly."""
    answer = formula(case.graph(), case.terminals, **case.options())
    if answer is None:
        return None
    wanted = case.unreliability()
    assert close(answer.unreliability, wanted) and close(answer.reliability, 1 - wanted), case
    assert answer.unreliability_bounds[0] <= wanted <= answer.unreliability_bounds[1]
    return answer.method.removeprefix("closed form ").strip("()")


def relabelled(rng, node_count, links):
    names = rng.sample(range(node_count), node_count)
    return names, rng.sample([(names[u], names[v], *rest) for u, v, *rest in links], len(links))


@pytest.mark.parametrize("limit", [None, "hops", "delay"])
def test_whatever_is_answered_is_right(limit):
    answered = [checked(random_case(seed, limit=limit, risks=seed % 2, most_links=7)) for seed in range(150)]
    assert sum(name is not None for name in answered) > 15


@pytest.mark.parametrize(("hops", "name"), [(0, "no hops"), (1, "one hop"), (2, "two hops")])
def test_few_hops(hops, name):
    names = Counter()
    for seed in range(40):
        rng = random.Random(seed)
        nodes = rng.randint(4, 6)
        pairs = rng.sample(list(combinations(range(nodes), 2)), nodes + 2)
        links = [(u, v, rng.choice(PROBABILITIES), 1, []) for u, v in pairs]
        node_p = {rng.randrange(nodes): rng.choice(PROBABILITIES)}
        names[checked(Case(nodes, links, rng.sample(range(nodes), rng.randint(2, nodes)), hops, node_p=node_p))] += 1
    assert names == {name: 40}


def test_two_hops_keeps_the_digits_of_a_tiny_unreliability():
    answer = formula(generators.multipartite([2, 100], q="0.01"), ["0", "1"], max_hops=2)
    assert close(answer.unreliability, (1 - Fraction("0.99") ** 2) ** 100)


@pytest.mark.parametrize("name", ["path", "cycle"])
def test_paths_and_cycles(name):
    for seed in range(150):
        rng = random.Random(seed)
        nodes = rng.randint(2, 6)
        ends = [*pairwise(range(nodes)), *[(nodes - 1, 0)] * (name == "cycle")]
        links = [(u, v, rng.choice(PROBABILITIES), rng.choice([0, 1, 1, 2, 5]), []) for u, v in ends]
        names, links = relabelled(rng, nodes + 1, links)
        terminals = rng.sample(names[:nodes], rng.randint(2, nodes))
        limit = rng.choice([{}, {"max_hops": rng.randint(0, nodes)}, *[{"max_delay": rng.randint(0, 9)}] * 2])
        node_p = {rng.choice(names): rng.choice(PROBABILITIES)}
        assert checked(Case(nodes + 1, links, terminals, node_p=node_p, **limit)) == name


@pytest.mark.parametrize("missing", [None, 0, 1, 2, 3])
def test_four_classes_under_any_labels(missing):
    for seed, limit in enumerate([{"max_hops": 3}, {"max_delay": 13}, {}]):
        rng = random.Random(f"{missing} {seed}")
        chances = rng.sample(PROBABILITIES, 4)
        classes = {(u, v): 0 if v == 1 else min(u, 2) + 1 for u, v in combinations(range(5), 2)}
        links = [(*pair, chances[kind], 4, []) for pair, kind in classes.items() if kind != missing]
        names, links = relabelled(rng, 6, links)
        assert checked(Case(6, links, names[:2], **limit)) == "complete graph"


def papers_recurrence(inner, q_st, q_s, q_t, q, hops):
    @cache
    def reliability(nodes, direct, at_source, hops):
        if hops == 1 or direct == at_source == 1:
            return 1 - direct
        return 1 - direct + direct * sum(
            comb(nodes, k) * (1 - at_source) ** (nodes - k) * at_source**k
            * reliability(k, q_t ** (nodes - k), q ** (nodes - k), hops - 1)
            for k in range(nodes + 1)
        )  # fmt: skip

    return reliability(inner, q_st, q_s, hops)


@pytest.mark.parametrize("hops", [3, 6, 13])
@pytest.mark.parametrize(
    "qs", ["0.9 0.97 0.95 0.96", "1e-9 1e-12 1e-10 0.5", "1 0.999999999999 0.999999 0.9", "1 0 0.5 0"]
)
def test_four_classes_against_the_recurrence_in_fractions(qs, hops):
    qs = list(map(Fraction, qs.split()))
    wanted = papers_recurrence(12, *qs, hops)
    answer = formula(generators.four_classes(12, *qs), ["0", "1"], max_hops=hops)
    assert close(answer.reliability, wanted) and close(answer.unreliability, 1 - wanted)


def test_a_large_complete_graph_neither_overflows_nor_cancels():
    # Nearly all of the unreliability is that one of the two terminals is cut off.
    answer = formula(generators.complete(200, q=0.1), ["0", "1"], max_hops=30)
    assert close(answer.unreliability, 2e-199)
    sparse = formula(generators.complete(200, p=0.006), ["0", "1"])
    assert close(sparse.reliability + sparse.unreliability, 1)


def test_near_misses_are_declined():
    assert formula(generators.complete_less_matching(8, 2, p=0.5), ["0", "1"], max_hops=3) is None
    assert formula(generators.complete(6, p=0.5), ["0", "1", "2"], max_hops=3) is None
    assert formula(generators.complete(6, p=0.5), ["0", "1"], max_hops=3, node_p=0.9) is None
    assert formula(generators.complete(7, p=0.5), None, max_hops=2) is None
    # As many links in each class as a complete graph has, but not on the right nodes.
    for ends in (["02", "03", "12", "14", "23"], ["02", "02", "12", "13", "23"]):
        links = [(int(u), int(v), Fraction(1, 2), 1, []) for u, v in ends]
        assert checked(Case(5, links, [0, 1], max_hops=3)) is None


def test_a_formula_past_the_limits_gives_way():
    network = generators.complete(60, p=0.02)
    for limit in ({"time_limit": 1e-9}, {"memory_limit": 1000, "time_limit": 0.2}):
        assert reliability(network, ["0", "1"], max_hops=30, **limit).kind != "exact"
