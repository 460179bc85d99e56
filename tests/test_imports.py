"""No module of the prover imports itself by way of others. import-linter holds the layers between the packages."""

from graphlib import TopologicalSorter

import grimp

# z3py gives a sort methods that make expressions, and a quantifier methods that substitute in its body.
DICTATED = {
    ("prover.pythonic.sorts", "prover.pythonic.expressions"),
    ("prover.pythonic.expressions", "prover.pythonic.substitution"),
}


def test_there_is_no_circle_of_imports():
    graph = grimp.build_graph("prover", exclude_type_checking_imports=True, cache_dir=None)
    imports = {
        module: {other for other in graph.find_modules_directly_imported_by(module) if (module, other) not in DICTATED}
        for module in graph.modules
    }
    assert "prover.terms.table" in imports["prover.terms.linear"]
    TopologicalSorter(imports).prepare()  # raises with the modules of a circle
