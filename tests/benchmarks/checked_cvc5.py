"""cvc5 on one SMT-LIB file, checking its own proofs and models. Its Python package has no executable, hence this."""

import sys

import cvc5


def main(path):
    terms = cvc5.TermManager()
    solver = cvc5.Solver(terms)
    with open(path, "rb") as script:
        text = script.read()
    incremental = text.count(b"(check-sat") > 1 or b"(push" in text
    solver.setOption("incremental", str(incremental).lower())
    for option in ("produce-proofs", "check-proofs", "produce-models", "check-models"):
        solver.setOption(option, "true")
    symbols = cvc5.SymbolManager(terms)
    parser = cvc5.InputParser(solver, symbols)
    parser.setFileInput(cvc5.InputLanguage.SMT_LIB_2_6, path)
    while not (command := parser.nextCommand()).isNull() and command.getCommandName() != "exit":
        print(command.invoke(solver, symbols), end="", flush=True)


if __name__ == "__main__":
    main(sys.argv[1])
