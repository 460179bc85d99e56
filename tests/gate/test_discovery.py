"""Which files are obligations, what is demanded of each, and where its certificate goes."""

import os

import pytest
from hypothesis import given
from hypothesis import strategies as st

from prover.errors import InputError
from prover.gate.discovery import Discovery
from prover.gate.settings import GateSettings, Requirements, SettingsFinder
from prover.gate.store import Store
from tests.gate.harness import SAT, UNSAT, Gate, write


def discover(*paths, settings=None, **options):
    found = Discovery(SettingsFinder(settings, options), None, [])
    for path in paths:
        found.add(path)
    return {each.path: each.requirements for each in found.obligations}, found.skipped


def test_only_evident_non_problems_are_skipped():
    taken = ["p/README.smt2", "p/a.SMT2", "p/b.smt2.bak", "p/license-server.txt"]
    skipped = ["p/LICENSE", "p/README.txt", "p/a.cert", "p/notes.md"]
    write(dict.fromkeys([*taken, *skipped, "p/.hidden", "p/.git/config"], ""))
    found, passed_over = discover("p")
    assert (list(found), passed_over) == (taken, skipped)
    assert list(discover("p/notes.md", "./p/notes.md")[0]) == ["p/notes.md"]


def test_links_are_followed_but_not_round_in_circles():
    write({"p/a": "", "q/b": ""})
    os.symlink("../q", "p/other")
    os.symlink("../p", "q/back")
    assert list(discover("p")[0]) == ["p/a", "p/other/b"]


def test_no_named_obligation_is_dropped_or_mangled():
    write({"a.smt2": UNSAT, "far/a.smt2": SAT, "far/deep/keep": "", "far/refute-gate.toml": "timeout = 77"})
    os.symlink("far/deep", "link")
    assert discover("link/../a.smt2")[0] == {"link/../a.smt2": Requirements(timeout=77)}
    run = Gate(".//a.smt2", "link/../a.smt2", "absent/../a.smt2", "far/../a.smt2", "--certificates", "store")
    assert run.statuses == {"a.smt2": "passed", "link/../a.smt2": "unexpected", "absent/../a.smt2": "unreadable"}
    assert Store("store").place("link/../a.smt2") == "store/far/a.smt2.cert"


def test_rules_override_options_which_override_defaults():
    write(dict.fromkeys(["p/a", "p/sat/b", "p/sat/hard", "p/drafts/c", "p/own/d"], ""))
    rules = '[[rule]]\nfiles = ["p/sat/"]\nexpect = "sat"\ntimeout = 1\n[[rule]]\nfiles = "hard"\ntimeout = 9\n'
    write({"refute-gate.toml": f'timeout = 5\nmemory = 99\nexclude = "drafts"\n{rules}'})
    write({"p/own/refute-gate.toml": 'expect = "any"'})
    found, skipped = discover("p", timeout=7)
    assert found == {
        "p/a": Requirements("unsat", 7, 99),
        "p/own/d": Requirements("any", 7, None),
        "p/sat/b": Requirements("sat", 1, 99),
        "p/sat/hard": Requirements("sat", 9, 99),
    }
    assert skipped == ["p/drafts", "p/own/refute-gate.toml"]
    assert discover(*found, timeout=7)[0] == found
    assert discover("p/own", settings="refute-gate.toml")[0] == {"p/own/d": Requirements("unsat", 5, 99)}


@pytest.mark.parametrize(
    ("pattern", "matching", "others"),
    [
        ("*.cnf", ["a.cnf", "x/y/a.cnf"], ["a.cnf2"]),
        ("x/*.cnf", ["x/a.cnf"], ["x/y/a.cnf", "z/x/a.cnf"]),
        ("x/**/a", ["x/a", "x/y/z/a"], ["a", "x/ya"]),
        ("/a", ["a", "a/b"], ["x/a"]),
        ("./a", ["a"], ["x/a"]),
        ("old/", ["old/a", "x/old/y/a"], ["older/a"]),
    ],
)
def test_patterns(pattern, matching, others):
    write({"s.toml": f'exclude = ["{pattern}"]'})
    assert list(filter(GateSettings("s.toml", {}).excludes, matching + others)) == matching


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("expct = 'sat'", "unknown key 'expct'"),
        ("expect = 'valid'", "'expect' takes"),
        ("expect = []", "'expect' takes"),
        ("timeout = '5'", "'timeout' takes"),
        ("timeout = nan", "'timeout' takes"),
        ("strict = 1", "'strict' takes"),
        ("memory = true", "'memory' takes"),
        ("exclude = [1]", "'exclude' takes"),
        ("exclude = ''", "'exclude' takes"),
        ("[rule]\nfiles = 'a'", r"\[\[rule\]\]"),
        ("[[rule]]\nexpect = 'sat'", "'files'"),
        ("[[rule]]\nfiles = 'a'\nexclude = 'b'", "unknown key 'exclude'"),
        ("\nexpect = sat", "not TOML.*line 2"),
    ],
)
def test_bad_settings(text, cause):
    write({"s.toml": text})
    with pytest.raises(InputError, match=f"^s.toml: .*{cause}"):
        GateSettings("s.toml", {})


NAMES = st.sampled_from(["a", "..", "a.cert", "a%2Ecert", "%2E%2E", "a.cert.problem.smt2", "a.cert.premises"])
PATHS = st.lists(NAMES, min_size=1, max_size=3).filter(lambda names: names[-1] != "..").map("/".join)


@given(PATHS, PATHS)
def test_certificates_stay_in_the_store_and_out_of_each_other_s_way(first, second):
    places = [Store("store").place(path) for path in (first, second)]
    assert os.path.normpath(places[0]).startswith("store/")
    assert (places[0] == places[1]) == (os.path.abspath(first) == os.path.abspath(second))
    assert not places[1].startswith((places[0] + "/", places[0] + ".problem.smt2/", places[0] + ".premises/"))


def test_the_store_knows_the_obligation_of_each_certificate():
    paths = ["../up", "100%/a%2Eb", "a.cert/b.cert", "a.cert.premises/c", "plain"]
    write({Store("store").place(path): "" for path in paths})
    assert sorted(Store("store").obligations()) == sorted(paths)
