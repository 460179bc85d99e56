"""A second opinion on an answer in the layout of the worked solutions. It uses z3, and no code of the grader's."""

import ast
import operator
import re
from fractions import Fraction

import z3

OBJECT = z3.DeclareSort("Object")
FUNCTIONS = {"f": z3.Function("f", OBJECT, OBJECT), "g": z3.Function("g", OBJECT, OBJECT, OBJECT)}
OPERATIONS = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
    ast.LtE: operator.le,
    ast.GtE: operator.ge,
    ast.Lt: operator.lt,
    ast.Gt: operator.gt,
    ast.Eq: operator.eq,
    ast.NotEq: operator.ne,
    ast.USub: operator.neg,
    ast.Not: z3.Not,
    ast.And: z3.And,
    ast.Or: z3.Or,
}


def contradictory(*formulas):
    solver = z3.SimpleSolver()
    solver.add(*formulas)
    return solver.check() == z3.unsat


class Evaluation:
    def __init__(self, problem):
        rows = re.findall(r"^(\d+): (.*)", problem, re.MULTILINE)
        text = " ".join(formula for _, formula in rows)
        numbers = z3.IntSort() if "\nint " in problem else z3.RealSort()
        self.sort = OBJECT if "!=" in text else numbers if re.search(r"[<>]=| = ", text) else z3.BoolSort()
        self.given = {label: self.read(formula) for label, formula in rows}

    def read(self, text):
        if "->" in text or "xor" in text:
            return self.nested(text)
        text = re.sub(r"(?<![<>!])=", "==", re.sub(r"(\d\)?) ?(?!or|and)([a-z])", r"\1*\2", text))
        return self.term(ast.parse(text.strip(), mode="eval").body)

    def nested(self, text):
        """A formula with a pair of parentheses around each connective but the outermost."""
        connectives = {"and": z3.And, "or": z3.Or, "xor": z3.Xor, "->": z3.Implies, "<->": operator.eq}
        stack = []
        for word in re.findall(r"not \w|<?->|\w+|\)", text + ")"):
            if word == ")":
                right, connective, left = stack.pop(), stack.pop(), stack.pop()
                stack.append(connective(left, right))
            else:
                stack.append(connectives.get(word) or self.read(word))
        return stack[0]

    def term(self, node):
        match node:
            case ast.Name(name):
                return z3.BoolVal(name == "true") if name in ("true", "false") else z3.Const(name, self.sort)
            case ast.Constant(value):
                return z3.RealVal(value)
            case ast.Call(ast.Name(name), arguments):
                return FUNCTIONS[name](*map(self.term, arguments))
            case ast.UnaryOp(kind, operand):
                return OPERATIONS[type(kind)](self.term(operand))
            case ast.BinOp(left, kind, right):
                return OPERATIONS[type(kind)](self.term(left), self.term(right))
            case ast.BoolOp(kind, operands):
                return OPERATIONS[type(kind)](*map(self.term, operands))
        sides = [self.term(each) for each in [node.left, *node.comparators]]
        links = [comparison(type(kind), a, b) for kind, a, b in zip(node.ops, sides, sides[1:], strict=False)]
        return links[0] if len(links) == 1 else z3.And(*links)

    def is_valid(self, lines):
        lines = [line for line in lines if line != "sat"]
        if not lines:
            return False
        if lines[0].startswith("core:"):
            core = [self.given[label] for label in set(re.findall(r"\d+", lines[0]))]
            rests = [core[:place] + core[place + 1 :] for place in range(len(core))]
            return contradictory(*core) and not any(contradictory(*rest) for rest in rests)
        if not any(re.search(r"\b(by|case|cycle)\b", line) for line in lines):
            values = self.values(lines[0])
            return not contradictory(*values) and contradictory(*values, z3.Not(z3.And(*self.given.values())))
        return self.is_proof(lines)

    def values(self, line):
        classes = [re.findall(r"(?:[^,(]|\((?:[^()]|\([^()]*\))*\))+", each) for each in re.findall("{(.*?)}", line)]
        if not classes:
            return [self.read(each) for each in line.split(",")]
        elements = [z3.Const(f"element{place}", OBJECT) for place in range(len(classes) + 1)]
        pairs = zip(classes, elements, strict=False)
        return [z3.Distinct(*elements), *(self.read(each) == element for terms, element in pairs for each in terms)]

    def is_proof(self, lines):
        """Each line follows from just what it cites, and each case ends in a contradiction."""
        scopes, done = [{"facts": dict(self.given), "refuted": [], "indent": -1}], False

        def close():
            if len(scopes) == 1:
                return True
            hypothesis = scopes.pop()["hypothesis"]
            scopes[-1]["refuted"].append(z3.Not(hypothesis))
            return contradictory(*scopes[-1]["refuted"]) and close()

        def is_covered():
            known, refuted = [fact for each in scopes for fact in each["facts"].values()], scopes[-1]["refuted"]
            units = [fact for fact in known if not z3.is_or(fact) and self.sort == z3.BoolSort()]
            return bool(refuted) and any(contradictory(fact, *units, *refuted) for fact in known)

        for line in lines:
            indent, label, body = re.fullmatch(r"( *)(?:(\d+): )?(.*)", line).groups()
            known = {label: fact for scope in scopes for label, fact in scope["facts"].items()}
            if body.startswith("case "):
                while len(indent) <= scopes[-1]["indent"] and is_covered():
                    done |= close()
                hypothesis = self.read(body[5:])
                scopes.append({"facts": {label: hypothesis}, "refuted": [], "indent": len(indent)})
                scopes[-1]["hypothesis"] = hypothesis
                continue
            statement, reason = ("false", body) if body.startswith("cycle") else re.split(r"\s+by ", body)
            stated = self.read(statement)
            if not self.follows(stated, reason, known):
                return False
            scopes[-1]["facts"][label] = stated
            unequal = [fact for fact in self.given.values() if z3.is_distinct(fact)]
            done |= (contradictory(stated) or bool(unequal and contradictory(stated, *unequal))) and close()
        while not done and is_covered():
            done = close()
        return done

    def follows(self, stated, reason, known):
        summands = re.findall(r"(-?) ?(?:([\d/]+)\*)?\((\d+)\)", reason)
        cited = [known[label] for _, _, label in summands]
        if reason == "congruence":
            cited = [fact for fact in known.values() if z3.is_eq(fact)]
        if reason.startswith("cycle"):
            return self.adds_up(stated, [(1, row) for row in cited], -int(reason.split()[-1]))
        if not re.search(r"[-+*]", reason):
            return contradictory(z3.Not(stated), *cited)
        weights = [Fraction(sign + (factor or "1")) for sign, factor, _ in summands]
        return self.adds_up(stated, list(zip(weights, cited, strict=True)))

    def adds_up(self, stated, weighted, constant=None):
        """With the rows written as `<=`, or as they stand."""
        total = z3.Sum([z3.RealVal(weight) * (row.left - row.right) * (row.sense or 1) for weight, row in weighted])
        plain = z3.Sum([z3.RealVal(weight) * (row.left - row.right) for weight, row in weighted])
        senses = {row.sense * (1 if weight > 0 else -1) for weight, row in weighted if row.sense and weight}
        sums = [total <= 0] if all(weight >= 0 or not row.sense for weight, row in weighted) else []
        sums += [plain * min(senses) <= 0] if len(senses) == 1 else [] if senses else [plain == 0]
        is_right = constant is None or contradictory(total != constant)
        return is_right and any(contradictory(each, z3.Not(stated)) for each in sums)


def comparison(kind, left, right):
    """With its sides as written, which z3 may swap."""
    formula = OPERATIONS[kind](left, right)
    formula.left, formula.right = left, right
    formula.sense = 1 if kind in (ast.LtE, ast.Lt) else -1 if kind in (ast.GtE, ast.Gt) else 0
    return formula
