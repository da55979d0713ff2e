import gzip
import json
import random
from decimal import Decimal

import networkx as nx
import pytest

import netrel
from netrel.questions.batch import batch

GML = """Creator "an editor" # a comment
graph
[
  label "a [ b"
  node [ id 0 label "Malm&ouml; &#38; R&D" Longitude 13.0 Latitude 55.6 ]
  node [ id 1 label "None" ]  node [ id 2 label "None" ]
  node [ label "alone" ]
  edge [ source 0 target 01 p 9.0E-1 groups "x" groups "y" ]
  edge [ source 0 target 1 p NaN graphics [ width 2 ] ]
  edge [ target 2 source 1 id "e7" ]
]"""
GRAPHML = """<?xml version="1.0" encoding="ISO-8859-2"?>
<graphml xmlns="http://graphml.graphdrawing.org/xmlns" xmlns:y="http://www.yworks.com/xml/graphml">
<key id="a" for="edge" attr.name="q" attr.type="double"><default>0.25</default></key>
<key id="b" for="node" yfiles.type="nodegraphics"/><key id="c" attr.name="name"/>
<graph edgedefault="undirected">
  <edge source="n0" target="n1::n0"><data key="a">1e-12</data></edge>
  <node id="n0"><port name="east"/><data key="b"><y:ShapeNode><y:Geometry x="1" y="2"/>
    <y:NodeLabel>Łódź<y:LabelModel/></y:NodeLabel></y:ShapeNode></data></node>
  <node id="n1"><graph edgedefault="directed"><node id="n1::n0"><data key="c">inner</data></node>
    <edge source="n1::n0" target="n0" directed="false"/></graph></node>
</graph></graphml>"""
NATIVE = """?SNDlib native format; type: network; version: 1.0
META (
  granularity = 6month
)
NODES (
  Oslo ( 10.75 59.91 ) # the capital
  Rome
)
LINKS (
  L1 ( Oslo Rome ) 1.00 2.00 3.00 156.50 ( 155.00 9.00 622.00 468.00 )
)
ADMISSIBLE_PATHS (
  D1 (
    P_0 ( L1 )
  )
)
"""
SNDLIB_XML = """<network xmlns="http://sndlib.zib.de/network"><networkStructure><nodes coordinatesType="geographical">
<node id="Oslo"><coordinates><x>10.75</x><y>59.91</y></coordinates></node><node id="Rome"/></nodes>
<links><link id="L1"><source>Oslo</source><target>Rome</target><setupCost>156.5</setupCost>
<additionalModules><addModule><capacity>155</capacity><cost>9</cost></addModule></additionalModules></link></links>
</networkStructure><demands><demand id="D1"><source>Rome</source><target>Oslo</target></demand></demands></network>"""
REFUSED = {
    "graph [\nnode [ id 0 ]\nedge [ source 0 target 1 ] ]": ["line 3", "id '1'"],
    "graph [\nnode [ id 0 ]\nnode [ id 0 ] ]": ["line 3", "second node"],
    "graph [\nnode [ id 0 ]\nnode [ id 1": ["line 3", "never closed"],
    'graph [\nnode [ id 0 label "a ] ]': ["line 2", "not valid GML"],
    "graph [ node [ id 0 ] edge [ source 0 source 0 target 0 ] ]": ["exactly one source"],
    "graph [ directed 1 node [ id 0 ] node [ id 1 ] edge [ source 0 target 1 ] ]": ["undirected=True"],
    "graph [ ] graph [ ]": ["2 graphs"],
    "<graphml><graph>\n<hyperedge/></graph></graphml>": ["line 2", "hyperedge"],
    '<graphml><graph><node id="a"><locator/></node></graph></graphml>': ["not fetched"],
    '<graphml><graph><node id="a"><data key="k"/></node></graph></graphml>': ["'k'"],
    "\n<graphml><graph>\n</graphml>": ["line 3", "mismatched tag"],
    '<?xml version="1.0" encoding="utf-7"?><graphml>+2AA-</graphml>': ["not valid utf-7"],
    '<?xml version="1.0"?><svg/>': ["<svg>"],
    '{"nodes": [],\n"links": [,]}': ["line 2", "JSON"],
    '// exported\n{"links": []}': ["line 1", "JSON"],
    '{"nodes": []}': ["'links'"],
    '{"links": [{"source": "a", "target": "b", "p": 1, "p": 0}]}': ["two values for 'p'"],
    '{"links": [{"source": "a", "target": "b", "p": true}]}': ["links[0]", "must be a number"],
    '{"links": [{"source": "\\ud800", "target": "b"}]}': ["half of a character"],
    NATIVE.replace(" 3.00", ""): ["line 10", "expected a link"],
    NATIVE.partition(")\nADMISSIBLE")[0]: ["line 9", "never closed"],
    "DQ": ["length"],
    "DQc\nDQc\n": ["netrel batch"],
}


def names(network):
    return [node.name for node in network.nodes]


def pairs(network):
    return sorted(sorted((int(link.source), int(link.target))) for link in network.links)


@pytest.mark.parametrize("content", REFUSED, ids=lambda content: ascii(content)[:60])
def test_a_refusal_names_its_cause(refusal, content):
    message = refusal(content)
    assert all(words in message for words in REFUSED[content]), message


def test_gml(read):
    network = read(GML)
    assert names(network) == ["Malmö & R&D", "None#1", "None#2", "alone"]
    assert [link.id for link in network.links] == ["Malmö & R&D--None#1", "Malmö & R&D--None#1#2", "e7"]
    assert [link.probability for link in network.links] == [(0.9, 0.1), None, None]
    assert network.links[0].groups == ("x", "y")
    assert (network.geographic, network.nodes[0].x, network.nodes[0].y) == (True, 13.0, 55.6)
    assert network.places[2].endswith("line 10")
    assert read(gzip.compress(GML.encode())) == network


def test_a_repeated_label_picks_no_node_by_accident(read):
    network = read(GML)
    assert (network.find_node("none#2"), network.find_node("1")) == (2, 1)
    with pytest.raises(netrel.InputError, match="None#1"):
        network.find_node("None")


def test_a_name_goes_before_an_id(read):
    assert read('graph [ node [ id 0 label "1" ] node [ id 1 label "2" ] ]').find_node("1") == 0


def test_graphml(read):
    network = read(GRAPHML.encode("iso-8859-2"))
    assert names(network) == ["Łódź", "inner"]
    assert [link.probability.q for link in network.links] == [1e-12, 0.25]
    assert (network.geographic, network.nodes[0].x, network.nodes[0].y) == (False, 1, 2)


def test_sndlib_reads_the_same_in_both_forms(read):
    network = read(NATIVE)
    assert network == read(SNDLIB_XML)
    assert (network.links[0].id, network.links[0].cost, network.nodes[0].y) == ("L1", Decimal("156.5"), 59.91)
    assert network.geographic
    assert not read(SNDLIB_XML.replace("geographical", "pixel")).geographic


def test_an_id_matches_however_its_accents_are_composed(read):
    content = SNDLIB_XML.replace('"Rome"', '"Malmö"').replace(">Rome<", ">Malmo\u0308<")
    assert read(content).links[0].target == "Malmö"


@pytest.mark.parametrize(
    "document",
    [
        {"nodes": [{"id": "a"}, {"id": "b"}], "edges": [{"source": "a", "target": "b"}]},
        {"nodes": [{"id": 5, "name": "a"}, {"id": 0, "label": "b"}], "links": [{"source": 5, "target": "0"}]},
        {"nodes": [{"name": "a"}, {"name": "b"}], "links": [{"source": 0, "target": 1}]},
        {"nodes": [{"name": "a"}, {"name": "b"}], "links": [{"source": "a", "target": "b"}]},
        {"nodes": ["a", "b"], "edges": [{"from": "a", "to": "b"}]},
        [{"source": {"id": "a"}, "target": {"id": "b"}, "p": None}],
    ],
)
def test_dialects_of_json(read, document):
    assert read(json.dumps(document)) == read("source,target\na,b\n")


def test_json_keeps_digits_past_a_double(read):
    assert read('[{"source": 1, "target": 2, "p": 0.99999999999999999999}]').links[0].probability.q == 1e-20


@pytest.mark.parametrize("writer", [nx.generate_gml, nx.generate_graphml, lambda g: [json.dumps(nx.node_link_data(g))]])
def test_files_from_networkx(read, writer):
    graph = nx.MultiGraph([("Malmö", "b", {"q": 1e-9}), ("Malmö", "b", {"q": 0.5}), ("b", "c", {"q": 0.25})])
    graph.add_node("alone", p=0.75)
    assert read("\n".join(writer(graph))) == netrel.Network.from_networkx(graph)


def test_the_examples_of_the_graph6_specification(read):
    assert pairs(read("DQc")) == [[0, 2], [0, 4], [1, 3], [3, 4]]
    assert pairs(read(">>sparse6<<:Fa@x^\n")) == [[0, 1], [0, 2], [1, 2], [5, 6]]
    assert pairs(read("&DI?AO?", undirected=True)) == [[0, 2], [0, 4], [1, 3], [3, 4]]


@pytest.mark.parametrize("count", [2, 3, 4, 8, 16, 17, 62, 63, 70])
def test_graph6_and_sparse6_agree_with_networkx(read, count):
    rng = random.Random(count)
    for _ in range(8):
        multigraph = nx.empty_graph(count, nx.MultiGraph)
        multigraph.add_edges_from(rng.choices(range(count), k=2) for _ in range(rng.randrange(2 * count)))
        simple = nx.gnp_random_graph(count, rng.random() / 3, seed=rng)
        for graph, encode in ((multigraph, nx.to_sparse6_bytes), (simple, nx.to_graph6_bytes)):
            network = read(encode(graph, header=rng.random() < 0.5))
            assert (len(network.nodes), pairs(network)) == (count, sorted(map(sorted, graph.edges())))


def test_a_bad_line_of_a_stream_fails_alone(save):
    path = save(gzip.compress(b">>graph6<<DQc\r\n\nD!\n:Fa@x^"))
    first, bad, last = batch([str(path)], format="graph6", q=0.5)
    assert (first["network"]["nodes"], last["network"]["nodes"], bad["error_kind"]) == (5, 7, "input")
    assert "line 3" in bad["error"]


def test_the_format_can_be_named(read, refusal):
    assert names(read("graph [\n[ x\n", format="edgelist")) == ["graph", "[", "x"]
    assert "Did you mean 'graphml'" in refusal(GML, format="grapml")


def test_topohub():
    network = netrel.read("topohub:sndlib/germany50")
    assert (len(network.nodes), len(network.links), network.geographic) == (50, 88, True)
    assert all(link.length_km for link in network.links)
    assert not netrel.read("topohub:gabriel/25/0").geographic
    with pytest.raises(netrel.InputError, match="sndlib/germany50"):
        netrel.read("topohub:sndlib/germany5")
