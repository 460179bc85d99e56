"""The events of a traced search."""

from tests.sat.harness import Run, literal, pigeonhole, signed

TEXTBOOK = [[-1, 2], [-1, 3, 5], [-2, 4], [-3, -4], [1, 5, -2], [2, 3], [2, -3], [6, -5]]


def traced(clauses, **settings):
    events = []
    run = Run(clauses, lambda name, details: events.append((name, details)), **settings)
    return run, run.solve(), events


def test_the_textbook_example_replays():
    _, answer, events = traced(TEXTBOOK, simplify=False, decisions=[literal(-6), literal(1)])
    assert answer
    steps = [(name, signed(details["literal"]), details["level"]) for name, details in events if "literal" in details]
    assert steps[:4] == [("decide", -6, 1), ("propagate", -5, 1), ("decide", 1, 2), ("propagate", 2, 2)]
    assert [step for step in steps if step[0] == "backjump"] == [("backjump", -1, 1), ("backjump", 2, 0)]
    learnt = [details for name, details in events if name == "learn"]
    assert [set(map(signed, details["clause"])) for details in learnt] == [{5, -1}, {2}]
    assert set(map(signed, learnt[0]["resolvents"][-1])) == {5, -1}
    conflict = next(details for name, details in events if name == "conflict")
    assert signed(conflict["uip"]) == 1
    assert {signed(node["literal"]) for node in conflict["graph"]} == {-6, -5, 1, 2, 3, 4}


def test_tracing_changes_nothing_and_every_graph_is_closed():
    run, answer, events = traced(pigeonhole(6))
    plain = Run(pigeonhole(6))
    assert answer is plain.solve() is False
    assert run.proved == plain.proved
    assert {name for name, _ in events} == {"decide", "propagate", "conflict", "learn", "backjump", "restart"}
    for conflict in [details for name, details in events if name == "conflict"]:
        true = set()
        for node in conflict["graph"]:
            assert {each ^ 1 for each in node["clause"] or () if each != node["literal"]} <= true
            true.add(node["literal"])
        assert {each ^ 1 for each in conflict["clause"]} <= true
