"""A value that a file says is not known never turns into a default."""

import math

import pytest

import netrel

LINKS = "source,target,p\na,b,0.9\nb,c,0.9\n"


@pytest.mark.parametrize("cell", ["n/a", "NaN", "#N/A", "null"])
def test_an_unknown_demand_of_a_service_is_refused(read, save, cell):
    table = save(f"source,target,traffic\na,b,5\na,c,{cell}\n", "services.csv")
    with pytest.raises(netrel.InputError, match=rf"services.csv, line 3: traffic is '{cell}'. Give a number"):
        netrel.services(read(LINKS), services=table)


@pytest.mark.parametrize("value", ["n/a", math.nan])
def test_an_unknown_demand_in_a_mapping_is_refused(read, value):
    with pytest.raises(netrel.InputError, match=r"services\[0\]: demand is"):
        netrel.services(read(LINKS), services=[{"source": "a", "target": "c", "demand": value}])


def test_an_empty_demand_counts_as_one(read, save):
    table = save("source,target,demand\na,b,5\na,c, \n", "services.csv")
    assert netrel.services(read(LINKS), services=table).total_demand == 6
    rows = [{"source": "a", "target": "c", **demand} for demand in ({}, {"demand": None}, {"demand": ""})]
    assert netrel.services(read(LINKS), services=rows).total_demand == 3


def test_an_unknown_demand_in_gml_stops_only_the_question_that_needs_it(read):
    network = read(
        "graph [ node [ id 0 ] node [ id 1 ] edge [ source 0 target 1 p 0.9 ] demand [ source 0 target 1 demand NaN ] ]"
    )
    assert netrel.reliability(network).reliability == pytest.approx(0.9)
    with pytest.raises(netrel.InputError, match="the demands: a demand"):
        netrel.services(network)


@pytest.mark.parametrize(
    ("cell", "message"),
    [("", "has no probability"), ("n/a", "has no probability"), ("0.2", "needs the same probability")],
)
def test_each_row_of_a_disaster_needs_its_probability(read, save, cell, message):
    table = save(f"disaster,probability,component\nflood,0.1,a--b\nflood,{cell},b--c\n", "disasters.csv")
    with pytest.raises(netrel.InputError, match=f"disasters.csv, line 3: 'flood' {message}"):
        netrel.reliability(read(LINKS), disasters=table)
