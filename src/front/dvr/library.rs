//! The one table of DVR's built-in functions. It gives the programs their names, and `help`,
//! completion and the manual's test their descriptions.
//!
//! To add a function, put one line here. A program may use its name for something else, unless
//! that is [reserved](super::names::RESERVED).

use dvr_runtime::Operation;
use dvr_runtime::builtins::{
    convert, dicts, files, integers, io, lists, math, ordering, pictures, process, random,
    sequences, strings, text,
};

use super::help::HELP;
use crate::front::Description;

macro_rules! library {
    ($($topic:literal { $($name:ident = $operation:path, $signature:literal, $summary:literal;)* })*) => {
        pub static BUILTINS: &[(&str, &Operation)] = &[$($((stringify!($name), &$operation),)*)*];

        pub static TOPICS: &[(&str, &[Description])] = &[$(($topic, &[$(
            Description { name: stringify!($name), signature: $signature, summary: $summary },
        )*]),)*];
    };
}

library! {
    "Numbers" {
        abs = math::ABS, "abs(x)", "the magnitude";
        sqrt = math::SQRT, "sqrt(x)", "the square root";
        exp = math::EXP, "exp(x)", "e to the power x";
        log = math::LOG, "log(x), log(x, base)", "the natural logarithm, or the one to a base";
        log2 = math::LOG2, "log2(x)", "the logarithm to the base 2";
        log10 = math::LOG10, "log10(x)", "the logarithm to the base 10";
        sin = math::SIN, "sin(x)", "the sine of an angle in radians";
        cos = math::COS, "cos(x)", "the cosine of an angle in radians";
        tan = math::TAN, "tan(x)", "the tangent of an angle in radians";
        asin = math::ASIN, "asin(x)", "the angle with the sine x";
        acos = math::ACOS, "acos(x)", "the angle with the cosine x";
        atan = math::ATAN, "atan(x)", "the angle with the tangent x";
        atan2 = math::ATAN2, "atan2(y, x)", "the angle of a point, from -pi to pi";
        sinh = math::SINH, "sinh(x)", "the hyperbolic sine";
        cosh = math::COSH, "cosh(x)", "the hyperbolic cosine";
        tanh = math::TANH, "tanh(x)", "the hyperbolic tangent";
        hypot = math::HYPOT, "hypot(x, y)", "the distance of a point from the origin";
        floor = convert::FLOOR, "floor(x)", "the nearest integer that is not above x";
        ceil = convert::CEIL, "ceil(x)", "the nearest integer that is not below x";
        round = convert::ROUND, "round(x), round(x, places)",
            "the nearest integer, ties to even; or x to so many places";
        int = convert::TO_INTEGER, "int(x)",
            "x without its fraction, or the integer that a string spells";
        float = convert::TO_FLOAT, "float(x)", "the float for a number or a string";
    }
    "Integers" {
        gcd = integers::GCD, "gcd(a, b)", "the greatest common divisor";
        lcm = integers::LCM, "lcm(a, b)", "the least common multiple";
        isqrt = integers::ISQRT, "isqrt(n)", "the square root, rounded down to an integer";
        factorial = integers::FACTORIAL, "factorial(n)", "the product of 1 to n";
        comb = integers::COMB, "comb(n, k)", "the number of ways to choose k of n";
        pow = integers::POW, "pow(a, b), pow(a, b, m)",
            "a ^ b; or that modulo m, where b may be negative";
        bit_and = integers::BIT_AND, "bit_and(a, b)", "the bits that both have";
        bit_or = integers::BIT_OR, "bit_or(a, b)", "the bits that either has";
        bit_xor = integers::BIT_XOR, "bit_xor(a, b)", "the bits that just one has";
    }
    "Random numbers" {
        rand = random::RANDOM, "rand()", "a float from 0 up to, but not including, 1";
        randint = random::RANDOM_INTEGER, "randint(a, b)", "an integer from a to b, both included";
        gauss = random::GAUSS, "gauss(mean, deviation)", "a float from the normal distribution";
        shuffle = random::SHUFFLE, "shuffle(a)", "puts a list in a random order, and gives it";
        seed = random::SEED, "seed(n)", "starts the sequence of random numbers that belongs to n";
    }
    "Lists" {
        len = lists::LEN, "len(x)", "the length of a list, a string or a dictionary";
        sum = sequences::SUM, "sum(a)", "the elements, added from the left";
        min = ordering::MIN, "min(a), min(x, y, ...)",
            "the least of a list's elements, or of the arguments";
        max = ordering::MAX, "max(a), max(x, y, ...)",
            "the greatest of a list's elements, or of the arguments";
        sort = ordering::SORT, "sort(a), sort(a, key)",
            "sorts a list, by key(x) if that is given, and gives it";
        reverse = sequences::REVERSE, "reverse(x)",
            "turns a list around and gives it, or gives a string backwards";
        slice = sequences::SLICE, "slice(x, start), slice(x, start, stop)",
            "a new list or string, up to but not including stop";
        copy = sequences::COPY, "copy(x)", "a new list or dictionary with the same elements";
        find = sequences::FIND, "find(x, item)",
            "the first index of an element or a substring, or -1";
        insert = sequences::INSERT, "insert(a, i, x)",
            "puts x before element i, and gives the list";
        extend = lists::EXTEND, "extend(a, b)", "appends the elements of b to a";
        pop = lists::POP_AT, "pop(a, i), pop(d, k)",
            "removes an element or a key, and gives its value";
    }
    "Dictionaries" {
        dict = dicts::NEW, "dict()", "a new, empty dictionary; d.k reads it and d.k = v writes it";
        has = dicts::HAS, "has(d, k)", "1 if the key is there, else 0";
        get = dicts::GET, "get(d, k), get(d, k, default)", "the key's value if it is there, else the default or None";
        keys = dicts::KEYS, "keys(d)", "a new list of the keys, in the order of insertion";
        values = dicts::VALUES, "values(d)", "a new list of the values, in the same order";
    }
    "Text" {
        str = text::TO_TEXT, "str(x)", "the text of x, with brackets and quotes in lists";
        format = strings::FORMAT, "format(x, spec)",
            "a number or a string in a format such as \".2f\", \">8\" or \",\"";
        split = strings::SPLIT, "split(s), split(s, separator)",
            "the list of the words, or of the parts between a separator";
        join = strings::JOIN, "join(a, separator)",
            "the elements as pt prints each, with a separator between";
        strip = strings::STRIP, "strip(s), strip(s, characters)",
            "s without the space, or those characters, at its ends";
        upper = strings::UPPER, "upper(s)", "s in upper case";
        lower = strings::LOWER, "lower(s)", "s in lower case";
        replace = strings::REPLACE, "replace(s, old, new)", "s with new in place of each old";
        ord = text::ORD, "ord(c)", "the code point of a character";
        chr = text::CHR, "chr(n)", "the character with a code point";
    }
    "Output and input" {
        pt = io::PRINT_FLAT, "pt(x, ...)", "prints values with spaces between, and ends the line";
        write = io::WRITE_FLAT, "write(x, ...)", "prints as pt does, with no line end";
        ptr = text::TO_FLAT_TEXT, "ptr(x)",
            "the text that pt would print; as a statement, it prints";
        inp = io::READ_LINE, "inp(), inp(question)", "the next line of input";
        inpi = io::READ_INTEGER, "inpi(), inpi(question)",
            "an integer from the input; asks until a line holds one";
        eof = io::IS_AT_END, "eof()", "1 if no line of input is left, else 0";
        clr = io::CLEAR_SCREEN, "clr()", "clears a terminal";
        cls = io::CLEAR_SCREEN, "cls()", "the same as clr()";
    }
    "Files" {
        read_file = files::READ_FILE, "read_file(path)", "the whole text of a file";
        write_file = files::WRITE_FILE, "write_file(path, text)", "makes text the whole of a file";
        read_csv = files::READ_CSV, "read_csv(path), read_csv(path, decimal_mark)",
            "a dictionary from each column's header to its cells";
        run = process::RUN_FILE, "run(path)", "runs a file in the global scope";
    }
    "Pictures" {
        plot = pictures::PLOT, "plot(ys), plot(xs, ys), plot(xs, [ys, zs])",
            "a chart of lines; a last \"name.svg\" saves it";
        scatter = pictures::SCATTER, "scatter(xs, ys)",
            "a chart of dots; a last \"name.svg\" saves it";
        image = pictures::IMAGE, "image(rows)",
            "rows of numbers as colours; a last \"name.png\" saves it";
        labels = pictures::LABELS, "labels(title, x_name, y_name, ...)",
            "names the next picture, its x axis and each series";
    }
    "Types" {
        IS_NUM = convert::IS_NUMBER, "IS_NUM(x)", "1 for a number, else 0";
        IS_STR = convert::IS_TEXT, "IS_STR(x)", "1 for a string, else 0";
        IS_LT = convert::IS_LIST, "IS_LT(x)", "1 for a list, else 0";
        IS_FN = convert::IS_FUNCTION, "IS_FN(x)", "1 for a function, else 0";
    }
    "The program" {
        args = process::ARGUMENTS, "args()", "the words after the file's name";
        clock = process::CLOCK, "clock()", "the seconds since a fixed moment";
        exit = process::EXIT, "exit(), exit(code), exit(message)",
            "ends the program; a message ends it as an error";
        help = HELP, "help(), help(f)", "lists the built-in functions, or describes one";
    }
}

pub fn describe(name: &str) -> Option<&'static Description> {
    TOPICS.iter().flat_map(|(_, entries)| *entries).find(|entry| entry.name == name)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_manual_has_a_row_for_each_function_and_no_other() {
        let manual = include_str!("../../../docs/languages/dvr-library.md");
        let is_row_of_a_call = |line: &&str| line.starts_with("| `") && line.contains(")` | ");
        let rows: Vec<_> =
            manual.lines().filter(is_row_of_a_call).map(|row| row.replace('`', "")).collect();
        let entries = TOPICS.iter().flat_map(|(_, entries)| *entries);
        let expected: Vec<_> =
            entries.map(|entry| format!("| {} | {} |", entry.signature, entry.summary)).collect();
        assert_eq!(rows, expected);
    }
}
