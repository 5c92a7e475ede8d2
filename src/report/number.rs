//! Numbers as text, for machines and for readers.

use std::fmt;

/// Displays the shortest digits that read back as the same number, or `nan`, `inf` or `-inf`.
pub struct Exact(pub f64);

impl fmt::Display for Exact {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.0.is_nan() { f.write_str("nan") } else { write!(f, "{:?}", self.0) }
    }
}

/// `value` to so many significant digits, in ASCII: `0.2500`, `1.250e-7`.
pub fn rounded(value: f64, digits: usize) -> String {
    let scientific = format!("{value:.*e}", digits - 1);
    // The exponent is read after rounding, which may carry into the next decade.
    match scientific.split_once('e').and_then(|(_, exponent)| exponent.parse::<i32>().ok()) {
        None => Exact(value).to_string(),
        Some(_) if value == 0.0 => "0".into(),
        Some(exponent) if (-3..digits as i32).contains(&exponent) => {
            format!("{value:.*}", (digits as i32 - 1 - exponent) as usize)
        }
        Some(_) => scientific,
    }
}

/// Like [`rounded`], without trailing zeros.
#[cfg(any(feature = "draw", test))]
pub fn trimmed(value: f64, digits: usize) -> String {
    let text = rounded(value, digits);
    let (mantissa, exponent) = text.split_at(text.find('e').unwrap_or(text.len()));
    let mantissa = if mantissa.contains('.') { mantissa.trim_end_matches('0').trim_end_matches('.') } else { mantissa };
    format!("{mantissa}{exponent}")
}

/// An ASCII number as label markup: `-1.5e-7` becomes `−1.5×10^{−7}`.
pub fn typeset(number: &str) -> String {
    let number = number.replace('-', "−").replace("inf", "∞");
    match number.split_once('e') {
        Some((one @ ("1" | "−1"), exponent)) => format!("{one}0^{{{exponent}}}"),
        Some((mantissa, exponent)) => format!("{mantissa}×10^{{{exponent}}}"),
        None => number,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn rounding_keeps_the_stated_digits() {
        let texts = [0.25, 9.99996, -0.0, 12345.6, -1.25e-7, f64::NAN].map(|value| rounded(value, 4));
        assert_eq!(texts, ["0.2500", "10.00", "0", "1.235e4", "-1.250e-7", "nan"]);
        assert_eq!([100.0, 1e-10, -2.5e10].map(|x| typeset(&trimmed(x, 4))), ["100", "10^{−10}", "−2.5×10^{10}"]);
    }
}
