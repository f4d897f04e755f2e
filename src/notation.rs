//! Numbers, points and equations, written as a person would.

use glam::DVec3;

use crate::diagnostic::printable;

/// Writes at most this many significant digits, no trailing zeros, and no exponent at usual sizes.
/// Digits before the point are never rounded away.
pub(crate) fn number(value: f64, digits: usize) -> String {
    if value == 0.0 || !value.is_finite() {
        return (value + 0.0).to_string();
    }
    let trimmed = |text: &str| {
        if text.contains('.') {
            text.trim_end_matches('0').trim_end_matches('.').to_owned()
        } else {
            text.to_owned()
        }
    };
    let scientific = format!("{value:.*e}", digits.saturating_sub(1));
    let (mantissa, exponent) = scientific.split_once('e').unwrap_or((&scientific, "0"));
    match exponent.parse::<isize>().unwrap_or(0) {
        exponent @ -4..9 => {
            trimmed(&format!("{value:.*}", digits.saturating_add_signed(-1 - exponent)))
        }
        exponent => format!("{}e{exponent}", trimmed(mantissa)),
    }
}

/// A value this much smaller than its companions is what rounding left of zero.
const NEGLIGIBLE: f64 = 1e-12;

fn denoised(vector: DVec3) -> DVec3 {
    let least = vector.abs().max_element() * NEGLIGIBLE;
    vector.map(|value| if value.abs() <= least { 0.0 } else { value })
}

pub(crate) fn point(point: DVec3, digits: usize) -> String {
    let [x, y, z] = denoised(point).to_array().map(|value| number(value, digits));
    format!("({x}, {y}, {z})")
}

/// A size, such as `20 × 10 × 5 mm`.
pub(crate) fn dimensions(size: DVec3, unit: Option<&str>, digits: usize) -> String {
    let sides = denoised(size).to_array().map(|side| number(side, digits)).join(" × ");
    with_unit(sides, unit, "")
}

/// `power` is "", "²" or "³".
pub(crate) fn with_unit(amount: String, unit: Option<&str>, power: &str) -> String {
    let Some(unit) = unit else { return amount };
    let symbol = match unit {
        "micron" => "µm",
        "millimeter" => "mm",
        "centimeter" => "cm",
        "meter" => "m",
        "inch" => "in",
        "foot" => "ft",
        other => other,
    };
    format!("{amount} {}{power}", printable(symbol))
}

/// The plane with coefficients A, B, C and D, such as `-100z + 500 = 0`.
pub(crate) fn equation([a, b, c, d]: [f64; 4], digits: usize) -> String {
    let normal = denoised(DVec3::new(a, b, c));
    if normal == DVec3::ZERO {
        return "no plane".into();
    }
    let d = if d.abs() <= normal.abs().max_element() * NEGLIGIBLE { 0.0 } else { d };
    let mut text = String::new();
    for (value, variable) in [(normal.x, "x"), (normal.y, "y"), (normal.z, "z"), (d, "")] {
        if value != 0.0 {
            text += match (text.is_empty(), value < 0.0) {
                (true, false) => "",
                (true, true) => "-",
                (false, false) => " + ",
                (false, true) => " - ",
            };
            let size = number(value.abs(), digits);
            if size != "1" || variable.is_empty() {
                text += &size;
            }
            text += variable;
        }
    }
    text + " = 0"
}

/// The names with commas between them, safe to print.
pub(crate) fn listed(mut names: impl ExactSizeIterator<Item = String>) -> String {
    /// A longer list is cut short.
    const NAMES_LISTED: usize = 20;
    fn of(names: &mut dyn ExactSizeIterator<Item = String>) -> String {
        let more = names.len().saturating_sub(NAMES_LISTED);
        let mut shown = Vec::from_iter(names.take(NAMES_LISTED));
        if more > 0 {
            shown.push(format!("and {} more", count(more)));
        }
        printable(&shown.join(", "))
    }
    of(&mut names)
}

/// The same list, or the word `none` if it is empty.
pub(crate) fn listed_or_none(names: impl ExactSizeIterator<Item = String>) -> String {
    let list = listed(names);
    if list.is_empty() { "none".into() } else { list }
}

/// Reads hexadecimal digits and nothing else. `from_str_radix` alone would accept a leading `+`.
pub(crate) fn parse_hex(digits: &str) -> Option<u32> {
    if digits.starts_with('+') { None } else { u32::from_str_radix(digits, 16).ok() }
}

/// Writes a count with commas between the thousands.
pub(crate) fn count(count: usize) -> String {
    let digits = count.to_string();
    let groups: Vec<_> = digits.as_bytes().rchunks(3).rev().map(String::from_utf8_lossy).collect();
    groups.join(",")
}

/// Writes a count and its noun, such as `1 face` or `1,200 faces`.
pub(crate) fn counted(amount: usize, noun: &str) -> String {
    format!("{} {noun}{}", count(amount), if amount == 1 { "" } else { "s" })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn equations_drop_zeros_ones_and_doubled_signs() {
        assert_eq!(equation([0.0, -0.0, -100.0, 500.0], 6), "-100z + 500 = 0");
        assert_eq!(equation([7.5, 0.0, 12.5, -75.0], 6), "7.5x + 12.5z - 75 = 0");
        assert_eq!(equation([1.0, -1.0, 1e-17, 1.0], 6), "x - y + 1 = 0");
        assert_eq!(equation([0.0; 4], 6), "no plane");
    }

    #[test]
    fn numbers_keep_their_significant_digits_at_every_size() {
        let written =
            [0.1 + 0.2, -0.0, 4_649_776.456, 0.000_123_456, 1.5e-7, 9.99996, 2e12, 1200.0];
        let expected = ["0.3", "0", "4649776", "0.0001235", "1.5e-7", "10", "2e12", "1200"];
        assert_eq!(written.map(|value| number(value, 4)), expected);
    }

    #[test]
    fn counts_are_grouped_in_thousands() {
        assert_eq!(
            [1, 999, 1_111_216].map(|n| counted(n, "face")),
            ["1 face", "999 faces", "1,111,216 faces"]
        );
    }
}
