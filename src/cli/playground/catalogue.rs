//! The languages and the examples that the page offers. The examples are the files in `examples/`.

use serde::Serialize;

use crate::Language;

#[derive(Serialize)]
pub struct Entry {
    name: &'static str,
    title: String,
    examples: Vec<&'static Example>,
}

#[derive(Serialize)]
struct Example {
    /// Its file in `examples/`, whose extension gives its language.
    path: &'static str,
    title: &'static str,
    source: &'static str,
    input: &'static str,
}

macro_rules! example {
    ($path:literal, $title:literal) => {
        example!($path, $title, "")
    };
    ($path:literal, $title:literal, $input:literal) => {{
        let source = include_str!(concat!("../../../examples/", $path));
        Example { path: $path, title: $title, source, input: $input }
    }};
}

/// The first of a language is what the page shows when that language is chosen.
static EXAMPLES: &[Example] = &[
    example!("dvr/mandelbrot.txt", "The Mandelbrot set"),
    example!("dvr/lorenz.dvr", "The Lorenz attractor"),
    example!("dvr/seahorses.dvr", "The Mandelbrot set, close up"),
    example!("dvr/words.dvr", "Counting words", "It was a dark night\nand it was a long night\n"),
    example!("dvr/primes.txt", "Primes and their gaps"),
    example!("dvr/queens.dvr", "N queens"),
    example!("dvr/orbits.dvr", "Three stars in orbit"),
    example!("dvr/integrate.dvr", "Simpson's rule"),
    example!("dvr/factorials.txt", "Exact factorials"),
    example!("virth/collatz.virth", "The longest Collatz sequence"),
    example!("virth/queens.virth", "Eight queens"),
    example!("virth/statistics.virth", "Statistics of the input", "12\n7.5\n31\n4\n18\n\n"),
    example!("dpl/collatz.mylang", "The longest Collatz sequence"),
    example!("dpl/closures.mylang", "Map and fold"),
    example!("dpl/calculator.mylang", "Reverse Polish notation"),
    example!("linecode/triangle.lcd", "Pascal's triangle"),
    example!("linecode/factorials.lcd", "Exact factorials"),
    example!("linecode/newton.lcd", "Newton's method"),
    example!("decimal/loan.ds", "Paying off a loan"),
    example!("decimal/constants.ds", "Pi and e"),
    example!("decimal/sieve.ds", "The sieve of Eratosthenes"),
];

pub fn languages() -> Vec<Entry> {
    let entry = |language: Language| {
        let is_in_it = |example: &&Example| Language::from_path(example.path) == Some(language);
        let examples = EXAMPLES.iter().filter(is_in_it).collect();
        Entry { name: language.name(), title: language.to_string(), examples }
    };
    Language::all().map(entry).collect()
}
