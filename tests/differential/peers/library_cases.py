"""Prints random calls of DVR's library, each with what Python makes of it after a tab.

Usage: library_cases.py SEED COUNT. A value is spelled as DVR's `str` spells an element of a list.
"""

import copy
import functools
import math
import operator
import random
import sys

from dvr_cases import operand, spell

LETTERS = list("abAB ,") + ["\t", "\n", '"', "\\", "ß", "é", "Σ", "İ", "ǆ", "\u00a0", "\u2003", "字", "😀"]


def quoted(text):
    for plain, escape in [("\\", "\\\\"), ('"', '\\"'), ("\n", "\\n"), ("\t", "\\t")]:
        text = text.replace(plain, escape)
    return f'"{text}"'


def written(value, number):
    if isinstance(value, (list, tuple)):
        return "[" + ", ".join(written(each, number) for each in value) + "]"
    if isinstance(value, dict):
        pairs = (f"{written(key, number)}: {written(each, number)}" for key, each in value.items())
        return "{" + ", ".join(pairs) + "}"
    if isinstance(value, str):
        return quoted(value)
    return "None" if value is None else number(value)


def code(value):
    return written(value, spell)


def shown(value):
    return written(value, lambda number: repr(int(number) if type(number) is bool else number))


def ordered_number():
    number = random.choice([operand(), small(), float(small())])
    return 0.5 if number != number else number


def small():
    return random.randint(-7, 7)


def integer():
    while type(number := operand()) is not int:
        pass
    return random.choice([number, number, small()])


def near_one():
    return random.choice([operand(), random.uniform(-1.1, 1.1), random.uniform(-30, 30)])


def text():
    return "".join(random.choices(random.choice([LETTERS, LETTERS[:6]]), k=random.randrange(12)))


def piece():
    return "".join(random.choices(LETTERS[:6], k=random.randrange(3)))


def some(make, most=9):
    return lambda: [make() for _ in range(random.randrange(most))]


def one_of(*makers):
    return lambda: random.choice(makers)()


def record():
    return [random.choice([small(), float(small())]), piece()][: random.randrange(3)]


def spec():
    maybe = lambda *parts: random.choice(["", "", random.choice(parts)])
    fill = maybe("<", ">", "^", "=", "*<", "é^", "0>", "0=", "_=")
    flags = maybe("+", "-", " ") + maybe("", "", "z") + maybe("", "#") + maybe("0")
    size = maybe("1", "7", "12", "25") + maybe(",", "_") + maybe(".0", ".1", ".2", ".5", ".17", ".30")
    return fill + flags + size + random.choice(["", *"bdeEfFfgGosxX%"])


def changed(method):
    """Python's method gives nothing, and DVR's function gives the list."""
    return lambda elements, *rest: [method(elements, *rest), elements][1]


NUMBERS = one_of(some(ordered_number), some(small, 40), some(lambda: random.uniform(-9, 9), 40))
ORDERED = one_of(NUMBERS, some(text), some(record, 30))
SEQUENCE = one_of(ORDERED, text)
FUNCTIONS = [(f.__name__, f, [near_one]) for f in [math.asin, math.acos, math.atan, math.log2, math.log10]]
FUNCTIONS += [(f.__name__, f, [near_one]) for f in [math.sinh, math.cosh, math.tanh]]
FUNCTIONS += [
    ("hypot", math.hypot, [near_one, near_one]),
    ("gcd", math.gcd, [integer, one_of(integer, operand)]),
    ("lcm", math.lcm, [integer, integer]),
    ("isqrt", math.isqrt, [one_of(operand, lambda: integer() ** 2 + random.randint(-1, 1))]),
    ("factorial", math.factorial, [lambda: random.randint(-2, 300)]),
    ("comb", math.comb, [lambda: random.randint(-2, 400)] * 2),
    ("comb", math.comb, [integer, small]),
    ("pow", pow, [integer, small]),
    ("pow", pow, [integer, integer, integer]),
    ("bit_and", operator.and_, [integer, one_of(integer, operand)]),
    ("bit_or", operator.or_, [integer, integer]),
    ("bit_xor", operator.xor, [integer, integer]),
    # From 3.12, Python's `sum` makes up for rounding.
    ("sum", lambda terms: functools.reduce(operator.add, terms, 0), [one_of(NUMBERS, some(integer))]),
    ("min", min, [ORDERED]),
    ("max", max, [ORDERED]),
    ("min", min, [ordered_number] * 3),
    ("max", max, [text] * 4),
    ("sort", sorted, [ORDERED]),
    ("reverse", lambda whole: whole[::-1], [SEQUENCE]),
    ("slice", lambda whole, start: whole[start:], [SEQUENCE, one_of(small, integer)]),
    ("slice", lambda whole, start, stop: whole[start:stop], [SEQUENCE, small, one_of(small, integer)]),
    ("copy", copy.copy, [SEQUENCE]),
    ("insert", changed(list.insert), [ORDERED, small, one_of(small, text, record)]),
    ("find", str.find, [text, piece]),
    ("find", lambda whole, item: whole.index(item) if item in whole else -1, [NUMBERS, ordered_number]),
    ("split", str.split, [text]),
    ("split", str.split, [text, piece]),
    ("strip", str.strip, [text]),
    ("strip", str.strip, [text, piece]),
    ("upper", str.upper, [text]),
    ("lower", str.lower, [text]),
    ("replace", str.replace, [text, piece, piece]),
    ("join", lambda parts, between: between.join(map(str, parts)), [one_of(NUMBERS, some(text)), piece]),
]
FUNCTIONS += [("format", format, [one_of(operand, operand, near_one, text), spec])] * 12
KEYS = [
    ("abs", abs, NUMBERS),
    ("fn (x) -> -x", operator.neg, NUMBERS),
    ("len", len, some(text, 30)),
    ("fn (s) -> [len(s), lower(s)]", lambda s: [len(s), s.lower()], some(text, 30)),
]


def call():
    name, function, makers = random.choice(FUNCTIONS)
    arguments = [make() for make in makers]
    return f"{name}({', '.join(map(code, arguments))})", lambda: function(*arguments)


def sort_by_key():
    spelled, key, make = random.choice(KEYS)
    elements = make()
    return f"sort({code(elements)}, {spelled})", lambda: sorted(elements, key=key)


def dictionary():
    """Stores, reads and removes a few keys many times, and gives each result."""
    pool = [one_of(ordered_number, piece, lambda: tuple(record()))() for _ in range(random.randint(1, 20))]
    entries, steps, results = {}, [], []
    for value in range(random.randrange(80)):
        key, form = random.choice(pool), random.randrange(5)
        if form == 0 and key in entries:
            step, result = f"pop(d, {code(key)})", entries.pop(key)
        elif form == 1:
            step, result = f"[has(d, {code(key)}), get(d, {code(key)}, -1)]", [key in entries, entries.get(key, -1)]
        else:
            entries[key] = value
            step, result = f"(d.({code(key)}) = {value})", None
        steps.append(step)
        results.append(result)
    steps += ["len(d)", "keys(d)", "values(d)", "copy(d)"]
    results += [len(entries), list(entries), list(entries.values()), entries]
    return f"(fn (d) -> [{', '.join(steps)}])(dict())", lambda: results


def outcome(compute):
    try:
        return shown([compute()])
    except (ArithmeticError, TypeError, ValueError):
        return "error"


random.seed(int(sys.argv[1]))
for _ in range(int(sys.argv[2])):
    expression, compute = random.choices([call, sort_by_key, dictionary], [30, 1, 1])[0]()
    print(expression, outcome(compute), sep="\t")
