"""The LALR tables of the `.lark` grammars. lark computes them, and the build stores each beside its grammar.

Loading lark and computing a table take several times as long as solving a small problem. A stored table holds the text
of its grammar, so a stale one is never used, and without one lark is called at run time.
"""

from __future__ import annotations

import marshal

# The symbol that a rule makes, the name of its builder, whether a single child stands for it, and each child's role.
Rule = tuple[str, str, bool, tuple[int, ...]]
# For each state, the next state by symbol, or ~n to reduce by rule n; the rules; the accepting state. State 0 starts.
Table = tuple[list[dict[str, int]], list[Rule], int]

KEEP, SPLICE, DROP = range(3)  # lark's convention: a leading underscore splices a rule, and drops a token
SUFFIX = ".table"


def load_table(grammar_path: str) -> Table:
    with open(grammar_path, "rb") as file:
        grammar = file.read()
    try:
        with open(grammar_path + SUFFIX, "rb") as file:
            source, table = marshal.loads(file.read())
    except (OSError, EOFError, ValueError, TypeError):
        return compute_table(grammar)
    return table if source == grammar else compute_table(grammar)


def stored_table(grammar: bytes) -> bytes:
    return marshal.dumps((grammar, compute_table(grammar)))


def compute_table(grammar: bytes) -> Table:
    from lark import Lark

    parser = Lark(grammar.decode(), parser="lalr", lexer="basic")
    automaton = parser.parse_interactive("").parser_state.parse_conf
    rule_numbers = {rule: number for number, rule in enumerate(parser.rules)}
    order = sorted(automaton.states, key=lambda state: state != automaton.start_state)
    state_numbers = {state: number for number, state in enumerate(order)}
    states = [
        {
            _plain(symbol): ~rule_numbers[target] if target in rule_numbers else state_numbers[target]
            for symbol, (_, target) in automaton.states[state].items()
        }
        for state in order
    ]
    rules = [
        (
            _plain(rule.origin.name),
            _plain(rule.alias or rule.origin.name),
            rule.options.expand1 and not rule.alias,
            tuple((DROP if each.is_term else SPLICE) if each.name[0] == "_" else KEEP for each in rule.expansion),
        )
        for rule in parser.rules
    ]
    return states, rules, state_numbers[automaton.end_state]


def _plain(name: str) -> str:
    """Not one of lark's subclasses of `str`, which cannot be stored."""
    return name.encode().decode()
