//! What each language can say, so that the generator asks for nothing else.

use dvr::{Builder, Engine, Language};

use crate::print;
use crate::program::Node;

use Feature::*;

/// Something that not every language has.
#[derive(Clone, Copy, PartialEq)]
pub enum Feature {
    /// Numbers with a fraction.
    Fractions,
    /// Those are binary floats, with infinities and NaN.
    Floats,
    /// Integers are exact past 2^53.
    BigIntegers,
    /// A remainder has its divisor's sign.
    FlooredRemainder,
    /// Arithmetic gives infinity or NaN where others fail.
    TotalArithmetic,
    /// Functions, lists, and variables that change their type.
    Structures,
    Strings,
    /// Assignment to an element.
    Store,
    Push,
    Pop,
    /// Assignment past the end of a list.
    Holes,
    NegativeIndexes,
    Choose,
    Collect,
    /// `while`, falling loops and `break`.
    FreeLoops,
    Continue,
    EarlyReturn,
    Redefinition,
    Execute,
}

pub struct Dialect {
    /// The name for `--lang`.
    pub name: &'static str,
    pub features: &'static [Feature],
    /// The operators beyond `+ - * % ^`, and the built-ins, with spaces between them. The printer
    /// defines some of them as functions.
    pub words: &'static str,
    /// The built-in functions of two integers that are values too.
    pub callbacks: &'static [&'static str],
    pub print: fn(&Node) -> String,
}

impl Dialect {
    pub fn engine(&self) -> Builder {
        Engine::builder().language(Language::from_name(self.name).unwrap())
    }
}

pub static DVR: Dialect = Dialect {
    name: "dvr",
    features: &[
        Fractions,
        Floats,
        BigIntegers,
        FlooredRemainder,
        Structures,
        Strings,
        Store,
        Push,
        Pop,
        NegativeIndexes,
        Choose,
        Collect,
        FreeLoops,
        Continue,
        EarlyReturn,
        Redefinition,
    ],
    words: "/ // /// abs min max sqrt sin cos tan exp log atan2 floor ceil round int float str ptr \
        ord chr extend inpi rand clock exit IS_NUM IS_STR IS_LT IS_FN",
    callbacks: &["min", "max"],
    print: print::dvr,
};

pub static VIRTH: Dialect = Dialect {
    name: "virth",
    features: &[
        Fractions,
        Floats,
        TotalArithmetic,
        Structures,
        Strings,
        Store,
        Push,
        Holes,
        FreeLoops,
        EarlyReturn,
    ],
    words: "/ // abs min max sqrt sin cos tan exp log floor ceil str inpi rand",
    callbacks: &["min", "max"],
    print: print::virth,
};

pub static DECIMAL: Dialect = Dialect {
    name: "decimal",
    features: &[
        Fractions,
        BigIntegers,
        Structures,
        Strings,
        Store,
        FreeLoops,
        Continue,
        EarlyReturn,
        Redefinition,
        Execute,
    ],
    words: "/ // abs min max str ord chr inpi exit",
    callbacks: &[],
    print: print::decimal,
};

pub static DPL: Dialect = Dialect {
    name: "dpl",
    features: &[BigIntegers, Structures, Push, Pop, Choose, Redefinition],
    words: "// abs min max IS_NUM",
    callbacks: &["+", "-", "<"],
    print: print::dpl,
};

pub static LINECODE: Dialect = Dialect {
    name: "linecode",
    features: &[Fractions, Floats, BigIntegers, FlooredRemainder, FreeLoops],
    words: "/ sqrt round",
    callbacks: &[],
    print: print::linecode,
};

pub static ALL: [&Dialect; 5] = [&DVR, &VIRTH, &DECIMAL, &DPL, &LINECODE];

/// The language of a seed's program. A richer language gets more seeds.
pub fn of_seed(seed: u64) -> &'static Dialect {
    let turns = [&DVR, &VIRTH, &DVR, &DECIMAL, &DVR, &DPL, &DVR, &VIRTH, &DVR, &LINECODE];
    turns[(seed % 10) as usize]
}
