"""Prints random decimal expressions, each with its right value after a tab.

Usage: decimal_cases.py SEED COUNT. The values come from exact fractions, rounded by `decimal`.
"""

import random
import sys
from decimal import Context, Decimal
from fractions import Fraction

ROUNDED = Context(prec=28)
WIDE = Context(prec=400)


def operand():
    length = random.choice([1, 1, 2, 3, 9, 19, 20, 27, 28, 29, 38, 39, 60])
    alphabet = random.choice(["0123456789", "0123456789", "09", "05", "9", "0001"])
    digits = "".join(random.choices(alphabet, k=length))
    scale = random.choice([0, 0, 1, 2, length, random.randrange(45), random.randrange(130)])
    return random.choice(["", "-"]) + format(Decimal(f"{digits}e-{scale}"), "f")


def text(number):
    return format(WIDE.normalize(number), "f") if number else "0"


def show(exact):
    if exact.denominator == 1:
        return str(exact.numerator)
    return text(ROUNDED.divide(exact.numerator, exact.denominator))


def value(literal):
    """A minus sign is an operation, so its result is rounded."""
    exact = Fraction(literal)
    return Fraction(show(exact)) if exact < 0 else exact


def fractional_power():
    base = operand().lstrip("-")
    exponent = f"{random.uniform(-3, 3):.{random.choice([1, 1, 2, 20])}f}"
    if random.random() < 0.3:
        base = text(WIDE.power(Decimal(base), random.choice([2, 4, 5])))
    if random.random() < 0.2:
        exponent = "0.5"
    if not Fraction(base):
        return None
    # Dropping the last digits turns a power that is exact but for them into the exact one.
    power = Context(prec=380).plus(WIDE.power(Decimal(base), Decimal(exponent)))
    return (f"{base} ^ {exponent}", show(Fraction(power))) if power.adjusted() < 300 else None


def case():
    op = random.choice("++--**//%<=^pq")
    if op == "q":
        return fractional_power()
    left, right = operand(), operand()
    if op in "^p":
        op, right = "^", str(random.randint(-45, 45))
    if op == "^" and random.random() < 0.2:
        left, right = f"1.{random.randrange(10**4):06}", str(random.randint(-500, 500))
    a, b = value(left), value(right)
    rules = {
        "+": lambda: a + b,
        "-": lambda: a - b,
        "*": lambda: a * b,
        "/": lambda: a / b,
        "%": lambda: a - b * int(a / b),
        "<": lambda: Fraction(a < b),
        "=": lambda: Fraction(a == b),
        "^": lambda: a**b,
    }
    try:
        return f"{left} {op.replace('=', '==')} {right}", show(rules[op]())
    except ZeroDivisionError:
        return None


if hasattr(sys, "set_int_max_str_digits"):
    sys.set_int_max_str_digits(0)
random.seed(int(sys.argv[1]))
for found in filter(None, (case() for _ in range(int(sys.argv[2])))):
    print(*found, sep="\t")
