import io
import subprocess
import sys

import networkx as nx
import pytest
from matplotlib import font_manager
from matplotlib.figure import Figure
from matplotlib.text import Text

import netrel
from netrel.present import plots
from netrel.present.plots import names

pytestmark = pytest.mark.filterwarnings("error")

RESULTS = {
    "hops": lambda ring, _: netrel.distances(ring),
    "delays": lambda ring, _: netrel.distances(ring, by_delay=True),
    "out of reach": lambda ring, _: netrel.distances(ring, max_hops=1),
    "polynomial": lambda ring, _: netrel.polynomial(ring, at=[0.9]),
    "importance": lambda ring, _: netrel.importance(ring, node_q=0.01),
    "never fails": lambda *_: netrel.pairs(nx.path_graph(3), p=1),
    "pairs": lambda ring, _: netrel.pairs(ring, sla=0.997),
    "what-if": lambda ring, _: netrel.what_if(ring, remove=[r"$\frac$"]),
    "what-if curve": lambda ring, _: netrel.what_if(ring, remove=["$a_1$--東京"], curve=[0.9, 0.99, 0.9999]),
    "front": lambda ring, chords: netrel.design(ring, candidates=chords, pareto=True),
    "design": lambda ring, chords: netrel.design(ring, candidates=chords, budget=8),
    "transitions": lambda ring, chords: netrel.transitions(ring, candidates=chords),
    "around": lambda ring, chords: netrel.transitions(ring, candidates=chords, budget=8),
}


def drawn(result):
    ax = Figure().add_subplot()
    assert result.plot(ax) is ax
    ax.figure.savefig(io.BytesIO(), format="raw", dpi=30)
    return ax


def texts(ax):
    return [text.get_text() for text in ax.findobj(Text)]


@pytest.mark.parametrize("name", RESULTS)
def test_every_result_draws_awkward_names_without_a_warning(name, ring, chords):
    assert drawn(RESULTS[name](ring, chords)).get_title(loc="left")


def test_the_points_are_the_results(ring, chords):
    curve = netrel.distances(ring)
    assert drawn(curve).lines[0].get_xydata().tolist() == [[x.limit, x.unreliability] for x in curve.limits]
    front = netrel.design(ring, candidates=chords, pareto=True)
    assert drawn(front).lines[0].get_xydata().tolist() == [[x.cost, x.unreliability] for x in front.designs]
    ranked = netrel.importance(ring)
    assert [bar.get_width() for bar in drawn(ranked).patches] == [x.birnbaum for x in ranked.components]


def test_estimates_do_not_look_exact():
    result = netrel.importance(nx.wheel_graph(6), p=0.8, method="monte-carlo", samples=500)
    ax = drawn(result)
    assert any("95% confidence" in text for text in texts(ax))
    bars = [tuple(segment[:, 0]) for segment in ax.collections[0].get_segments()]
    assert bars == [each.confidence_interval for each in result.components]


def test_names_are_as_typed_or_else_codes(ring, chords, monkeypatch):
    own_fonts = [entry for entry in font_manager.fontManager.ttflist if "mpl-data" in entry.fname]
    monkeypatch.setattr(font_manager.fontManager, "ttflist", own_fonts)
    monkeypatch.setattr(names, "_fallbacks", names._fallbacks.__wrapped__)
    shown = texts(drawn(netrel.design(ring, candidates=chords, budget=8)))
    assert {"</script><b>x", "$a_1$", r"$\frac$", r"\u6771\u4eac"} <= set(shown)


@pytest.mark.parametrize(("name", "start"), [("a.png", b"\x89PNG"), ("a.SVG", b"<?xml"), ("a.pdf", b"%PDF")])
def test_formats(ring, tmp_path, name, start):
    plots.save(netrel.importance(ring), tmp_path / name)
    assert (tmp_path / name).read_bytes().startswith(start)


def test_the_command_draws_and_refuses_a_wrong_name_first(cli, tmp_path):
    table = b"source,target,p\na,b,0.9\n"
    assert cli("pairs", "-", "--plot", tmp_path / "a.svg", stdin=table).status == 0
    for name, message in (("a.jpg", ".png, .svg or .pdf"), ("no/a.png", "no folder")):
        outcome = cli("pairs", "-", "--plot", tmp_path / name, stdin=table)
        assert (outcome.status, outcome.out) == (2, "") and message in outcome.err
    assert [path.name for path in tmp_path.iterdir()] == ["a.svg"]


def test_no_global_state_changes():
    code = """
import sys, matplotlib, networkx, netrel
before = dict(dict.items(matplotlib.rcParams))
netrel.distances(networkx.cycle_graph(4), p=0.9).plot()
print(before == dict(dict.items(matplotlib.rcParams)), "matplotlib.pyplot" in sys.modules)
"""
    assert subprocess.run([sys.executable, "-c", code], capture_output=True, text=True).stdout == "True False\n"
