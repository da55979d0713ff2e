import html
from xml.etree import ElementTree

import networkx as nx
import pytest

import netrel


def cells(result):
    return [cell.text for cell in ElementTree.fromstring(result._repr_html_()).iter("td")]


@pytest.mark.parametrize("analysis", ["reliability", "distances", "polynomial", "importance", "cuts", "pairs", "info"])
def test_results_are_well_formed_tables(analysis, ring):
    assert cells(getattr(netrel, analysis)(ring))


def test_names_stay_text(ring, odd_names):
    assert set(odd_names) <= set(cells(netrel.pairs(ring)))


def test_a_long_table_is_cut_and_says_so():
    assert "The first 25 of 45 rows" in netrel.pairs(nx.path_graph(10), p=0.9)._repr_html_()


def test_estimates_do_not_look_exact():
    result = netrel.importance(nx.wheel_graph(6), p=0.8, method="monte-carlo", samples=500)
    assert f"≈ {result.components[0].birnbaum:.3g}" in cells(result)


def test_a_report_shows_its_page_in_a_frame(ring):
    result = netrel.report(ring)
    assert html.unescape(result._repr_html_().split('srcdoc="')[1].split('"')[0]) == result.html
