//! Numbers as locales, old runtimes and word processors spell them.

use super::encoding::decode;

/// Parses, slowly, a word that is no plain decimal.
pub(super) fn parse_unusual(word: &[u8]) -> Option<f64> {
    let word = decode(word).to_ascii_lowercase();
    let word = word.strip_suffix(',').unwrap_or(&word).replace('−', "-");
    // Microsoft's C runtime prints 1.#QNAN, -1.#IND, 1.#INF and -nan(ind).
    let unsigned = word.trim_start_matches(['+', '-']);
    if ["1.#", "1,#", "nan("].iter().any(|start| unsigned.starts_with(start)) {
        return Some(f64::NAN);
    }
    // The word may have a decimal comma, or Fortran's exponent as in 1.5d3.
    fast_float2::parse(word.replace(',', ".").replace('d', "e")).ok()
}

/// The value and length of the digits at the start, with their sign. `None` past 18 digits.
#[inline(always)]
pub(super) fn leading_integer(bytes: &[u8]) -> Option<(i64, usize)> {
    let first = *bytes.first()?;
    let start = usize::from(matches!(first, b'-' | b'+'));
    let (mut value, mut end) = (0_i64, start);
    while let Some(digit @ 0..=9) = bytes.get(end).map(|byte| byte.wrapping_sub(b'0')) {
        value = value.wrapping_mul(10).wrapping_add(i64::from(digit));
        end += 1;
    }
    (1..=18).contains(&(end - start)).then(|| (if first == b'-' { -value } else { value }, end))
}
