//! The words that stand among a table's numbers: units, and marks for a missing value. They tell a
//! header from a row of data.

const MISSING: &str = "- -- — ? na n/a n.a. null none missing \
    #n/a #div/0! #value! #ref! #num! #name? #null!";
const PREFIXES: [&str; 13] = ["", "p", "n", "u", "µ", "μ", "m", "c", "d", "h", "k", "M", "G"];
const UNITS: &str = "m g s A K mol cd Hz N Pa J W C V F Ω Ohm ohm S T H lx Bq Sv l L eV Wh Ah bar B \
    t h d min sec hr day days yr years rad deg ° °C °F degC % ‰ ppm ppb rpm dB atm psi mmHg cal \
    ft in mi lb oz mph a.u. pcs count counts $ € £ ¥ USD EUR GBP \
    second seconds Second minutes hours meters metres grams degrees volts Volt Volts percent";

/// Whether a cell says that it has no value, or is a spreadsheet's error.
pub fn is_missing(cell: &str) -> bool {
    MISSING.split(' ').any(|word| word.eq_ignore_ascii_case(cell))
}

/// Whether a cell is a unit such as `kg` or `m/s^2`.
pub fn is_unit(cell: &str) -> bool {
    let is_simple = |part: &str| {
        let bare = part.trim_end_matches(|c: char| c.is_numeric() || "^-⁻".contains(c));
        let mut stems = PREFIXES.iter().filter_map(|prefix| bare.strip_prefix(prefix));
        stems.any(|stem| UNITS.split(' ').any(|unit| unit == stem))
    };
    cell.strip_prefix("1/").unwrap_or(cell).split(['/', '*', '·', ' ']).all(is_simple)
}

/// Whether a cell can be a unit even above text: a dash, a remark in brackets, or `hh:mm`.
pub fn is_annotation(cell: &str) -> bool {
    let is_between = |open, close| cell.starts_with(open) && cell.ends_with(close);
    let is_pattern = cell.contains([':', '-', '/', '.'])
        && cell.chars().all(|c| "ymdhs:-/. ".contains(c.to_ascii_lowercase()));
    is_between('(', ')') || is_between('[', ']') || is_pattern
}
