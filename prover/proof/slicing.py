"""One refutation out of a script's certificate, as a certificate of its own.

Sections share terms and clauses, so the last one means nothing alone. The slice keeps the lines on which its closing
clause rests, and so verifies against any one-query problem that has the declarations and the assertions used.
"""

from __future__ import annotations

RULES_OVER_TERMS = ("define", "transitivity", "congruence")  # after the colon; `resolve` has clauses there
LEAVES = ("const", "var", "num")


def last_refutation(certificate: str) -> str:
    """The certificate must be one that Refute wrote, and end in an `unsat` line."""
    *lines, closing = certificate.splitlines()
    clauses, terms, functions = {closing.split()[1]}, set[str](), set[str]()
    kept = [closing]
    for line in reversed(lines):
        kind, number, rest = (*line.split(" ", 2), "", "")[:3]
        if kind == "term":
            if number not in terms:
                continue
            operator, *arguments = rest.split()
            if operator == "apply":
                functions.add(arguments.pop(0))
            if operator not in LEAVES:
                terms.update(arguments)
        elif kind == "function":
            if number not in functions:
                continue
        elif number in clauses and kind not in ("query", "unsat", "delete", "value", "refute-certificate", ";"):
            literals, _, evidence = rest.partition(":")
            terms.update(literals.replace("-", "").split())
            if kind == "resolve":
                clauses.update(evidence.split())
            elif kind in RULES_OVER_TERMS:
                terms.update(evidence.split())
        else:
            continue
        kept.append(line)
    return "\n".join(["refute-certificate 1", "query 1", *reversed(kept), ""])
