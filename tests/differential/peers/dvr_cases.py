"""Prints random DVR expressions, each with what Python makes of it after a tab.

Usage: dvr_cases.py SEED COUNT. Where Python raises or turns complex, the value is `error`.
"""

import math
import random
import struct
import sys
from fractions import Fraction

SPECIAL = [0.0, 0.5, 1.0, 1.5, 2.5, 0.1, 2.675, 1e-4, 1e16, 1e22, 1e23, 1e308, 5e-324, math.inf]
OPERATORS = {
    "+": lambda a, b: a + b,
    "-": lambda a, b: a - b,
    "*": lambda a, b: a * b,
    "/": lambda a, b: a / b,
    "//": lambda a, b: a // b,
    "///": lambda a, b: round(Fraction(a, b) if type(a) is type(b) is int else a / b),
    "%": lambda a, b: a % b,
    "<": lambda a, b: int(a < b),
    "<=": lambda a, b: int(a <= b),
    "==": lambda a, b: int(a == b),
    "!=": lambda a, b: int(a != b),
}
OF_ONE = [math.sqrt, math.floor, math.ceil, math.sin, math.cos, math.tan, math.exp, math.log]
OF_ONE += [round, abs, int, float, str]
OF_TWO = [min, max, math.atan2, math.log]


def power(a, b):
    """Python's, but a float's square and square root are correctly rounded."""
    result = a**b
    if type(result) is float and b in (2, 0.5) and a != 0 and math.isfinite(a):
        return float(a) * float(a) if b == 2 else math.sqrt(a)
    return result


def near_an_edge():
    return 2 ** random.choice([0, 1, 31, 32, 53, 63, 64, 128, 1024]) + random.randint(-2, 2)


def operand():
    magnitude = random.choice([
        lambda: random.randrange(12),
        near_an_edge,
        lambda: random.getrandbits(random.choice([20, 40, 62, 64, 100, 300])),
        lambda: random.choice(SPECIAL + [math.nan]),
        lambda: float(min(near_an_edge(), 2**1023)),
        lambda: round(random.uniform(0, 100), random.randrange(4)),
        lambda: random.randrange(1, 1000) * 10.0 ** random.randint(-25, 25),
        lambda: struct.unpack("d", struct.pack("Q", random.getrandbits(63)))[0],
    ])()
    return random.choice([magnitude, -magnitude])


def spell(number):
    return "(" + repr(number).replace("inf", "1e999").replace("nan", "1e999 - 1e999") + ")"


def case():
    """An expression, and a function that gives its value."""
    a, b = operand(), operand()
    form = random.randrange(10)
    if form == 0:
        return spell(a), lambda: a
    if form == 1:
        b = b if type(b) is float else random.randint(-12, 12)
        return f"{spell(a)} ^ {spell(b)}", lambda: power(a, b)
    if form == 2:
        places = random.choice([-400, -20, -2, -1, 0, 1, 2, 5, 17, 330])
        return f"round({spell(a)}, {places})", lambda: round(a, places)
    if form <= 4:
        function, arguments = random.choice([(f, [a]) for f in OF_ONE] + [(f, [a, b]) for f in OF_TWO])
        return f"{function.__name__}({', '.join(map(spell, arguments))})", lambda: function(*arguments)
    symbol = random.choice(list(OPERATORS))
    return f"{spell(a)} {symbol} {spell(b)}", lambda: OPERATORS[symbol](a, b)


def outcome(compute):
    try:
        value = compute()
    except (ArithmeticError, ValueError):
        return "error"
    return "error" if isinstance(value, complex) else value


if hasattr(sys, "set_int_max_str_digits"):
    sys.set_int_max_str_digits(0)
if __name__ == "__main__":
    random.seed(int(sys.argv[1]))
    for _ in range(int(sys.argv[2])):
        code, compute = case()
        print(code, outcome(compute), sep="\t")
