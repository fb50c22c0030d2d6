//! The shortest text that reads back as a float, in two notations.

use std::fmt::Write;

/// A way to lay out a float's digits.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Notation {
    /// `2.0`, `1e+16`, `1e-05`, `inf`, `nan`, `-0.0`: a float never looks like an integer.
    Python,
    /// `2`, `1e+21`, `1e-7`, `Infinity`, `NaN`, and `0` for -0.
    JavaScript,
}

pub fn write_float(out: &mut String, number: f64, notation: Notation) {
    let is_python = notation == Notation::Python;
    if number.is_nan() {
        return out.push_str(if is_python { "nan" } else { "NaN" });
    }
    if number.is_sign_negative() && (is_python || number != 0.0) {
        out.push('-');
    }
    if number.is_infinite() {
        return out.push_str(if is_python { "inf" } else { "Infinity" });
    }
    let (digits, exponent) = shortest_digits(number.abs());
    let plain_exponents = if is_python { -4..16 } else { -6..21 };
    if !plain_exponents.contains(&exponent) {
        let (first, rest) = digits.split_at(1);
        let point = if rest.is_empty() { "" } else { "." };
        let width = if is_python { 3 } else { 2 };
        write!(out, "{first}{point}{rest}e{exponent:+0width$}").expect("a string takes any text");
    } else if exponent < 0 {
        out.push_str("0.");
        out.extend((exponent..-1).map(|_| '0'));
        out.push_str(&digits);
    } else {
        let whole_digits = exponent as usize + 1;
        let (whole, fraction) = digits.split_at(whole_digits.min(digits.len()));
        out.push_str(whole);
        out.extend((whole.len()..whole_digits).map(|_| '0'));
        if is_python || !fraction.is_empty() {
            out.push('.');
            out.push_str(if fraction.is_empty() { "0" } else { fraction });
        }
    }
}

/// The significant digits of a finite magnitude, and the power of ten of the first.
fn shortest_digits(magnitude: f64) -> (String, i32) {
    let mut buffer = ryu::Buffer::new();
    let text = buffer.format_finite(magnitude);
    let (mantissa, exponent) = text.split_once('e').unwrap_or((text, "0"));
    let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
    let mut digits = [whole, fraction].concat();
    let Some(first) = digits.find(|digit| digit != '0') else {
        return ("0".to_owned(), 0);
    };
    digits.truncate(digits.trim_end_matches('0').len());
    digits.drain(..first);
    (digits, exponent.parse().unwrap_or(0) + whole.len() as i32 - first as i32 - 1)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_notation_switches_to_an_exponent_at_its_own_size() {
        for (number, python, javascript) in [
            (2.0, "2.0", "2"),
            (-0.0, "-0.0", "0"),
            (1234.5, "1234.5", "1234.5"),
            (1e15, "1000000000000000.0", "1000000000000000"),
            (1e16, "1e+16", "10000000000000000"),
            (1.5e21, "1.5e+21", "1.5e+21"),
            (0.0001, "0.0001", "0.0001"),
            (-0.00001, "-1e-05", "-0.00001"),
            (1e-7, "1e-07", "1e-7"),
            (5e-324, "5e-324", "5e-324"),
            (f64::NEG_INFINITY, "-inf", "-Infinity"),
        ] {
            for (notation, expected) in
                [(Notation::Python, python), (Notation::JavaScript, javascript)]
            {
                let mut text = String::new();
                write_float(&mut text, number, notation);
                assert_eq!(text, expected);
            }
        }
    }
}
