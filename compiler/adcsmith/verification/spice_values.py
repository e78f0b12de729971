"""SPICE numbers and arithmetic."""

import ast
import math
import operator
import re
import threading
from collections.abc import Callable
from typing import Any

_NUMBER = re.compile(r"(?<![\w.])((?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?)(meg|[tgkmuµnpfa]?)[a-z]*")
_SCALES = {
    "t": 12,
    "g": 9,
    "meg": 6,
    "k": 3,
    "": 0,
    "m": -3,
    "u": -6,
    "µ": -6,
    "n": -9,
    "p": -12,
    "f": -15,
    "a": -18,
}
_OPERATORS: dict[type, Callable[..., Any]] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
    ast.Pow: math.pow,
    ast.USub: operator.neg,
    ast.UAdd: operator.pos,
}
_FUNCTIONS: dict[str, Callable[..., Any]] = {
    "int": math.trunc,
    "floor": math.floor,
    "ceil": math.ceil,
    "sqrt": math.sqrt,
    "abs": abs,
    "min": min,
    "max": max,
}
_PARSING = threading.Lock()  # Python 3.11's parser raises SystemError if two threads are in it at once


def is_number(text: str) -> bool:
    return _NUMBER.fullmatch(text) is not None


def evaluate(text: str, parameter: Callable[[str], float]) -> float:
    """Raises ValueError unless `text` is arithmetic on numbers and on names that `parameter` knows."""

    def value(node: ast.AST) -> float:
        match node:
            case ast.Constant(value=float(number)):
                return number
            case ast.Name(id=name):
                return parameter(name)
            case ast.UnaryOp(op=sign, operand=operand) if type(sign) in _OPERATORS:
                return float(_OPERATORS[type(sign)](value(operand)))
            case ast.BinOp(left=left, op=sign, right=right) if type(sign) in _OPERATORS:
                return float(_OPERATORS[type(sign)](value(left), value(right)))
            case ast.Call(func=ast.Name(id=name), args=arguments) if name in _FUNCTIONS:
                return float(_FUNCTIONS[name](*map(value, arguments)))
        raise ValueError(text)

    plain = re.sub(r"""['"]""", "", text).replace("{", "(").replace("}", ")").replace("^", "**")
    plain = _NUMBER.sub(lambda found: repr(float(found[1]) * 10.0 ** _SCALES[found[2]]), plain)
    try:
        with _PARSING:
            tree = ast.parse(plain.strip(), mode="eval")
        return value(tree.body)
    except (SyntaxError, ArithmeticError, TypeError, RecursionError):
        raise ValueError(text) from None
