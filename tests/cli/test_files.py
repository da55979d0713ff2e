import gzip

import pytest

LINKS = b"source,target,weight\na,b,0.9\nb,c,0.8\n"


def test_info_from_standard_input(cli):
    described = cli("info", "-", "--json", stdin=gzip.compress(LINKS)).json
    assert (described["network"], described["diameter"]) == ({"nodes": 3, "links": 2}, 2)
    assert "2: a--b, b--c" in cli("info", "-", stdin=LINKS).out
    assert cli("info", "-", "--csv", stdin=LINKS).out.splitlines()[1].startswith("3,2,1,")


def test_convert_writes_standard_output_and_notes_apart(cli):
    outcome = cli("convert", "-", "--q", "0.25", stdin=LINKS)
    assert outcome.out == "source,target,p\na,b,0.75\nb,c,0.75\n"
    assert "weight" in outcome.err


@pytest.mark.parametrize("flag", [(), ("-o",)])
def test_convert_to_a_file_and_back(cli, tmp_path, flag):
    assert cli("convert", "-", *flag, tmp_path / "a.gml", "--column", "p=weight", stdin=LINKS) == (0, "", "")
    assert cli("convert", tmp_path / "a.gml").out == LINKS.decode().replace("weight", "p")


def test_bad_input_is_status_2(cli, tmp_path):
    outcome = cli("convert", "-", tmp_path / "a.csv", stdin=b"source,target,p\na,b,2\n")
    assert (outcome.status, list(tmp_path.iterdir())) == (2, [])
    assert "standard input, line 2" in outcome.err
