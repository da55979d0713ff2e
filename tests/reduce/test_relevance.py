import itertools
import random

import networkx as nx
import pytest

from netrel.model.effort import Effort
from netrel.model.problem import LONGEST, Edge, Problem
from netrel.reduce.relevance import edges_passing, relevant_edges


def random_problem(seed, terminals=None):
    rng = random.Random(seed)
    nodes = rng.randint(4, 13)
    lengths = rng.choice([[1], [1], [0, 1], [0, 1, 2, 3, 5]])
    ends = [(node, rng.randrange(max(node - 3, 0), node)) for node in range(1, nodes) if rng.random() < 0.95]
    ends += [rng.choices(range(nodes), k=2) for _ in range(rng.randint(0, 7))]
    edges = tuple(Edge(u, v, rng.choice(lengths), 0.5, 0.5) for u, v in ends)
    chosen = rng.sample(range(nodes), terminals or rng.choice([1, 2, 2, 2, 3, 4]))
    return Problem(nodes, edges, tuple(chosen), rng.choice([None, *range(9)]))


def multigraph(problem, without=None):
    graph = nx.empty_graph(problem.node_count, nx.MultiGraph)
    for number, edge in enumerate(problem.edges):
        if number != without:
            graph.add_edge(edge.u, edge.v, number, weight=edge.length)
    return graph


def on_listed_paths(problem):
    graph, found = multigraph(problem), set()
    for source, target in itertools.combinations(problem.terminals, 2):
        # NetworkX 3.2 lists the paths of a multigraph wrongly.
        for nodes in nx.all_simple_paths(nx.Graph(graph), source, target):
            for path in itertools.product(*(graph[u][v] for u, v in itertools.pairwise(nodes))):
                if problem.limit is None or sum(problem.edges[key].length for key in path) <= problem.limit:
                    found.update(path)
    return sorted(found)


def test_agrees_with_a_list_of_all_simple_paths():
    for seed in range(1000):
        problem = random_problem(seed)
        assert relevant_edges(problem, Effort()) == on_listed_paths(problem), seed


@pytest.mark.parametrize("proposition", [7, 8])
def test_propositions_are_as_stated(proposition):
    def passes(problem, number):
        u, v, length, *_ = problem.edges[number]
        graph = multigraph(problem, number if proposition == 8 else None)
        source, target = (nx.single_source_dijkstra_path_length(graph, end) for end in problem.terminals)
        routes = [source[a] + length + target[b] for a, b in ((u, v), (v, u)) if a in source and b in target]
        return u != v and any(problem.limit is None or route <= problem.limit for route in routes)

    for seed in range(200):
        problem = random_problem(seed, terminals=2)
        wanted = [number for number in range(len(problem.edges)) if passes(problem, number)]
        assert edges_passing(problem, Effort(), proposition) == wanted, seed


def test_the_longest_lengths_do_not_overflow():
    lengths = [LONGEST // 2, LONGEST // 2, LONGEST + 1, LONGEST, LONGEST, LONGEST]
    edges = tuple(Edge(node, (node + 1) % 6, length, 0.5, 0.5) for node, length in enumerate(lengths))
    assert relevant_edges(Problem(6, edges, (0, 2), LONGEST), Effort()) == [0, 1]


def test_a_long_ring():
    nodes = 50_000
    edges = tuple(Edge(node, (node + 1) % nodes, 1, 0.5, 0.5) for node in range(nodes))
    assert relevant_edges(Problem(nodes, edges, (0, 100), nodes - 101), Effort()) == list(range(100))
    assert len(relevant_edges(Problem(nodes, edges, (0, 100), nodes - 100), Effort())) == nodes
