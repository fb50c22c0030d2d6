//! The functions of floats whose last digit depends on the system. These are the C library's, as
//! Python's are.

#![expect(clippy::disallowed_methods, reason = "the manual names these as differing")]

macro_rules! from_the_c_library {
    ($($name:ident($first:ident $(, $second:ident)?)),*) => {$(
        #[doc = concat!("As [`f64::", stringify!($name), "`].")]
        #[inline]
        pub fn $name($first: f64 $(, $second: f64)?) -> f64 {
            $first.$name($($second)?)
        }
    )*};
}

from_the_c_library! {
    sin(x), cos(x), tan(x), asin(x), acos(x), atan(x), atan2(y, x), sinh(x), cosh(x), tanh(x),
    exp(x), ln(x), log2(x), log10(x), powf(x, y)
}
