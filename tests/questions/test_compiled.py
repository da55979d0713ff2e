import random
from fractions import Fraction

import networkx as nx
import numpy as np
import pytest
from oracle import PROBABILITIES, close, random_case
from risk_cases import every_kind, failing_sets, grid, unreliability

import netrel


@every_kind
def test_new_probabilities_match_enumeration(limit, risks):
    for seed in range(10):
        case, rng = random_case(seed, limit=limit, risks=risks, most_links=7), random.Random(seed)
        compiled, failing = netrel.compile(case.graph(), case.terminals, **case.options()), failing_sets(case)
        keys = list(zip(compiled.types, compiled.ids, strict=True))
        vectors = [{key: rng.choice([*PROBABILITIES, 0, 1]) for key in keys} for _ in range(9)]
        batch = np.array([[float(p) for p in vector.values()] for vector in vectors])
        assert close(compiled.unreliability(), unreliability(case, failing))
        for vector, works, fails in zip(vectors, *compiled.evaluate(batch), strict=True):
            want = unreliability(case, failing, vector)
            assert close(fails, want) and close(works, 1 - want)
        for key, got in zip(keys, compiled.gradient(batch)[-1], strict=True):
            down, up = (unreliability(case, failing, {**vectors[-1], key: p}) for p in (0, 1))
            assert close(got, down - up)


def test_the_ways_to_give_probabilities():
    compiled = netrel.compile(nx.path_graph("abc"), p=0.5, nodes={"b": 0.5})
    assert compiled.ids == ("a--b", "b--c", "b")
    assert compiled.reliability(1) == compiled.reliability([1, 1]) == compiled.reliability(q=[0, 0, 0.5]) == 0.5
    assert compiled.reliability({"b": 1, "c--b": Fraction(1, 4)}) == 0.125
    assert close(compiled.unreliability([0.999999999999, 1, 1]), 1e-12)
    assert compiled.reliability(np.ones((2, 5, 3))).shape == (2, 5)
    assert compiled.gradient(np.ones((0, 2))).shape == (0, 3)


@pytest.mark.parametrize(
    "p", [None, [0.5], [0.5, 1.5], [0.5, np.nan], [[0.5, 0.5], [0.5]], "x", {"a--b": 0.5}, {"z": 1}]
)
def test_bad_probabilities_are_refused(p):
    with pytest.raises(netrel.InputError):
        netrel.compile(nx.path_graph("abc")).reliability(p)


def test_results_depend_on_neither_threads_nor_batch():
    batch = np.random.default_rng(0).uniform(size=(21, 40))
    one, two = (netrel.compile(grid(5), threads=threads) for threads in (1, 2))
    assert two.reliability(batch).tolist() == [one.reliability(row) for row in batch]


def test_a_wide_network_is_refused():
    with pytest.raises(netrel.LimitError):
        netrel.compile(grid(20), memory_limit="20MB")


def test_pandas_labels_count_if_they_are_ids():
    pd = pytest.importorskip("pandas")
    model, chances = netrel.compile(nx.path_graph(3), [0, 1]), {"1--2": 0.5, "0--1": 0.9}
    assert model.reliability(pd.Series(chances)) == 0.9
    assert model.reliability(pd.DataFrame([chances] * 2)).tolist() == [0.9, 0.9]
    assert model.reliability(pd.Series([0.5, 0.9])) == 0.5
    with pytest.raises(netrel.InputError, match="no link, node or group 'other'"):
        model.reliability(pd.Series({"0--1": 0.9, "other": 0.5}))
