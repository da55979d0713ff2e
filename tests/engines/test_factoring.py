import pytest
from oracle import close, random_case

import netrel
from netrel import InputError, LimitError, generators

PRUNINGS = [None, 7, 8]


def run(network, terminals, pruning, **options):
    result = netrel.reliability(
        network, terminals, method=f"factoring-{pruning}" if pruning else "factoring", **options
    )
    return result, result.tree_size


@pytest.mark.parametrize("limit", [None, "hops", "delay"])
def test_agrees_with_enumeration(limit):
    for seed in range(50):
        case = random_case(seed, limit=limit, terminals=2)
        wanted = case.unreliability()
        for pruning in PRUNINGS:
            answer, _ = run(case.graph(), case.terminals, pruning, seed=seed, **case.options())
            assert close(answer.unreliability, wanted) and close(answer.reliability, 1 - wanted), (seed, pruning)


@pytest.mark.parametrize("pruning", PRUNINGS)
def test_a_path_has_a_leaf_for_each_link_and_one_more(pruning):
    _, tree_size = run(generators.path(30, p=0.5), ["0", "29"], pruning, max_hops=29)
    assert tree_size == 2 * 29 + 1


def test_pruning_shrinks_the_tree_and_the_seed_fixes_it():
    def tree_size(pruning, seed=0):
        return run(generators.grid(3, 4, p=0.5), ["0", "5"], pruning, max_hops=6, seed=seed)[1]

    # Run to their end, the two pruning procedures delete the same edges: see docs/limits.md.
    assert tree_size(None) > tree_size(7) == tree_size(8)
    assert tree_size(None) == tree_size(None) != tree_size(None, seed=1)


def test_stops_at_the_time_limit():
    with pytest.raises(LimitError, match="time limit"):
        run(generators.grid(8, p=0.5), ["0", "63"], 8, max_hops=20, time_limit=0.05)


def test_refuses_what_the_procedures_do_not_cover():
    with pytest.raises(InputError, match="two terminals"):
        run(generators.path(3, p=0.5), None, None)
    with pytest.raises(InputError, match="no failing nodes"):
        run(generators.path(3, p=0.5), ["0", "2"], 7, node_p=0.9)
