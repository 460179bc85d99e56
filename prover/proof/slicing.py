"""One refutation out of a script's certificate, as a certificate of its own.

Sections share terms and clauses, so the last one means nothing alone. The slice keeps the records on which its closing
clause rests, and so verifies against any one-query problem that has the declarations and the assertions used.
"""

from __future__ import annotations

from proofs_format.reader import read
from proofs_format.records import Application, Function, Header, Operation, Query, Record, Step, Term, Unsat
from proofs_format.writer import write


def last_refutation(certificate: str) -> str:
    """Return the slice of a certificate that ends in an `unsat` record."""
    *records, closing = read(certificate.encode().splitlines())
    assert isinstance(closing, Unsat)
    clauses, terms, functions = {closing.clause}, set[int](), set[int]()
    kept: list[Record] = [closing]
    for record in reversed(records):
        if isinstance(record, Step) and record.number in clauses:
            terms.update(map(abs, record.literals))
            if record.rule != "farkas":
                (clauses if record.rule == "resolve" else terms).update(record.evidence)
        elif isinstance(record, Term) and record.number in terms:
            if isinstance(record, Application | Operation):
                terms.update(record.arguments)
            if isinstance(record, Application):
                functions.add(record.function)
        elif not (isinstance(record, Function) and record.number in functions):
            continue
        kept.append(record)
    version = max(record.version for record in records if isinstance(record, Header))
    return b"".join(write([Header(version), Query(1), *reversed(kept)])).decode()
