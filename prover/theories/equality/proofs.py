"""From the evidence of an explanation to `transitivity` and `congruence` steps."""

from __future__ import annotations

import cython

from prover.proof.steps import Step, derive
from prover.sat.theory import Host
from prover.terms.table import Term, Terms
from prover.theories.equality.graph import FALSE_NODE, MEMBER, NONE, PREDICATE, TRUE_NODE, Graph

TYPE_CHECKING = False
if TYPE_CHECKING:
    from prover.theories.services import EncoderServices


@cython.final
@cython.cclass
class Proofs:
    _graph: Graph
    _terms: Terms
    _host: Host
    _encoder: EncoderServices
    _premises: list[Step]  # of the lemma at hand, those needed last coming first
    _written: list[int]  # its literals for Boolean arguments, which may differ from those of their search variables

    def __init__(self, graph: Graph, terms: Terms, host: Host, encoder: EncoderServices) -> None:
        self._graph = graph
        self._terms = terms
        self._host = host
        self._encoder = encoder

    @cython.cfunc
    def lemma(self, literals: list[int], evidence: list[int]) -> Step:
        self._premises = []
        self._written = []
        self._conclude(evidence[0], evidence[1], literals[0])
        place: cython.int = 2
        while place < len(evidence):
            links: cython.int = evidence[place]
            self._chain(evidence, place + 1, links)
            place += links + 2
        if len(self._premises) == 1:
            return self._premises[0]
        self._premises.reverse()
        clause = [self._host.term_literal(literal) for literal in literals]
        if not self._written:
            return derive(clause, self._premises)
        return self._encoder.bridge(derive(clause + self._written, self._premises))

    @cython.cfunc
    def _conclude(self, atom: cython.int, witness: cython.int, literal: cython.int) -> None:
        """The last step, unless that is a chain."""
        graph: Graph = self._graph
        if witness == NONE:
            return
        if graph.kinds.data[atom] == PREDICATE:
            self._premises.append(self.congruence(atom, witness) if literal & 1 else self.congruence(witness, atom))
        elif graph.kinds.data[atom] == MEMBER:
            distinct: Term = graph.terms[atom]
            equation: cython.int = self._equation(graph.argument(atom, 0), graph.argument(witness, 0))
            self._premises.append(Step("define", (-distinct.id, -equation), (distinct.id,)))

    @cython.cfunc
    def _chain(self, evidence: list[int], start: cython.int, links: cython.int) -> None:
        place: cython.int
        link: cython.int
        nodes: list[int] = [evidence[start]]
        for place in range(start + 1, start + links + 1):
            link = evidence[place]
            nodes.append(link >> 1)
        if links > 1:
            self._premises.append(self.transitivity(nodes))
        for place in range(links):
            link = evidence[start + place + 1]
            older: cython.int = nodes[place]
            newer: cython.int = link >> 1
            if older > newer:
                older, newer = newer, older
            if link & 1:
                self._premises.append(self.congruence(older, newer))
            elif older <= FALSE_NODE:
                self._premises.append(self._truth(newer, older))

    @cython.cfunc
    def _equation(self, left: cython.int, right: cython.int) -> cython.int:
        literal: cython.int = self._graph.equations.get(left, right)
        if literal != NONE:
            return self._host.atoms.data[literal >> 1]
        return self._terms.equation(self._graph.terms[left], self._graph.terms[right]).id

    @cython.ccall
    def transitivity(self, nodes: list[int]) -> Step:
        """If each of these values equals the next, the first equals the last."""
        place: cython.int
        start: Term = self._graph.terms[nodes[0]]
        literals = [-self._equation(nodes[place - 1], nodes[place]) for place in range(1, len(nodes))]
        literals.append(self._equation(nodes[0], nodes[-1]))
        return Step("transitivity", tuple(literals), (start.id,))

    @cython.ccall
    def congruence(self, first: cython.int, second: cython.int) -> Step:
        """With equal arguments, two applications are equal, or the first predicate implies the second."""
        position: cython.int
        one: Term = self._graph.terms[first]
        other: Term = self._graph.terms[second]
        literals: list[int] = []
        for position in range(self._graph.arity(first)):
            left: cython.int = self._graph.argument(first, position)
            right: cython.int = self._graph.argument(second, position)
            if left != right:
                literals.append(-self._equation(left, right))
        literals += [-one.id, other.id] if one.literal else [self._equation(first, second)]
        return Step("congruence", tuple(dict.fromkeys(literals)), (one.id, other.id))

    @cython.cfunc
    def _truth(self, node: cython.int, constant: cython.int) -> Step:
        """A Boolean argument that has the value of `true` or `false` equals it."""
        argument: Term = self._graph.terms[node]
        value: Term = self._graph.terms[constant]
        sign: cython.int = 1 if constant == TRUE_NODE else -1
        self._written.append(-sign * argument.literal)
        equation: cython.int = self._equation(node, constant)
        fact = Step("define", (sign * value.id,), (value.id,))
        schema = Step("define", (equation, -sign * argument.literal, -sign * value.id), (equation,))
        return derive((equation, -sign * argument.literal), [fact, schema])
