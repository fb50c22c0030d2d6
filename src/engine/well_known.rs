//! The functions that programmers know from elsewhere.
//!
//! Someone who writes `atan` or `sort` has made no typo, and `tan` or `sqrt` in its place would run
//! and give a wrong answer. A name that a language has is never looked up here.

/// From the libraries of C, Python, JavaScript, Lisp, BASIC, Pascal and MATLAB, in lower case.
const NAMES: &[&str] = &[
    // Trigonometry.
    "sin cos tan cot sec csc asin acos atan acot asec acsc atan2 atn arcsin arccos arctan sinh cosh
     tanh coth sech csch asinh acosh atanh sinc sind cosd tand hypot degrees radians deg rad",
    // Powers and logarithms.
    "exp exp2 exp10 expm1 expt ldexp frexp ln lg log log2 log10 log1p logb pow power sqr sqrt isqrt
     rsqrt cbrt root square erf erfc gamma lgamma",
    // Rounding, signs and division.
    "abs fabs sign sgn copysign floor ceil ceiling round rint cint trunc truncate fix frac fract
     modf fmod mod rem div divmod quot clamp clip neg inc dec succ pred",
    // Whole numbers and bits.
    "gcd lcm fact factorial comb perm odd even xor nor nand band bor bxor shl shr bin oct hex",
    // Numbers that are no numbers, and constants.
    "nan inf isnan isinf isfinite tau eps",
    // Statistics and chance.
    "sum fsum prod min max fmin fmax argmin argmax minmax mean avg median mode std stdev norm dot
     cross det inv diff cumsum rand randn randi randint randrange srand rnd random seed shuffle
     choice sample uniform gauss",
    // Collections.
    "sort sorted reverse reversed map filter reduce fold apply zip enumerate any all count find
     index insert remove delete del clear copy fill slice splice concat join push pop peek top shift
     unshift swap first last head tail rest next iter keys values items get set put has add list
     dict tuple array vector size len range zeros ones cons car cdr cadr assoc member",
    // Text.
    "str string char chr ord asc val repr format sprintf split strip lstrip rstrip trim upper lower
     replace substr mid left right pad match strlen strcat strcmp strcpy atoi atof itoa",
    // Types.
    "int float double long real bool num type typeof isint isnum isdigit isalpha hash id",
    // The outside.
    "open close read write readln writeln readline readlines fgets fputs gets getc putc fgetc fputc
     fprintf fscanf fseek ftell feof eof flush fflush popen time clock date now sleep wait eval exec
     exit assert error argv argc plot",
];

/// Whether a name, in any case, is one of them.
pub fn is_well_known(name: &str) -> bool {
    let mut names = NAMES.iter().flat_map(|group| group.split_whitespace());
    names.any(|known| known.eq_ignore_ascii_case(name))
}
