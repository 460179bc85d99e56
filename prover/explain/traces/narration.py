"""A trace as frames. An event such as `simplex-pivot` goes to every teller that has an `on_simplex_pivot`."""

from __future__ import annotations

from collections.abc import Mapping

from prover.explain.document import Block, Heading, Paragraph, faint
from prover.explain.notation import Notation
from prover.explain.traces.diagrams import DiagramTeller
from prover.explain.traces.difference import DifferenceTeller
from prover.explain.traces.elimination import EliminationTeller
from prover.explain.traces.equality import EqualityTeller
from prover.explain.traces.integers import IntegerTeller
from prover.explain.traces.recording import Trace
from prover.explain.traces.search import SearchTeller
from prover.explain.traces.simplex import SimplexTeller
from prover.explain.traces.trace_context import Telling
from prover.explain.views.opening import abbreviations

SEARCH_EVENTS = ("decide", "propagate", "conflict", "learn", "backjump", "restart")
ENDINGS = {"sat": "The search ends with a model.", "unsat": "The search ends: there is no model."}


def narrate(trace: Trace, names: Mapping[str, str], page: bool) -> list[Block]:
    telling = Telling(trace, Notation(trace.terms, names, typeset=page, letter="T"), page)
    only_search = all(name in SEARCH_EVENTS for name, _ in trace.events)
    simplex = SimplexTeller(telling)
    integers, diagrams = IntegerTeller(telling, simplex), DiagramTeller(telling)
    tellers = [
        *(SearchTeller(telling, only_search or telling.has_cases), simplex, integers, EliminationTeller(telling)),
        *(DifferenceTeller(telling), EqualityTeller(telling), diagrams),
    ]
    for name, details in trace.events:
        if name in SEARCH_EVENTS and trace.events[0][0] == "bdd":
            continue  # the search only stores the model that the diagrams gave
        for teller in tellers:
            if tell := getattr(teller, "on_" + name.replace("-", "_"), None):
                tell(details)
    integers.finish()
    diagrams.finish()
    if trace.answer:
        ending = Paragraph([ENDINGS.get(trace.answer, "The search gives up.")])
    else:
        ending = Paragraph([faint(f"The run goes on; only its first {len(trace.events):,} events are told.")])
    return [Heading("The run"), *telling.places[0], ending, *abbreviations(telling.notation, page)]
