//! Files whose names differ only in one number are the steps of a series.

use std::cmp::Reverse;
use std::collections::HashMap;
use std::ops::Range;

use crate::formats::file_name;
use crate::sort;

/// A file of these kinds names others, which are numbered too and often lie beside it.
const CONTAINERS: [&str; 6] = ["pvtu", "pvtp", "pvti", "pvts", "pvtr", "vtm"];

/// A member is a name's index, and the number in that name.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Member {
    pub index: usize,
    pub number: f64,
}

pub(super) fn is_container(name: &str) -> bool {
    CONTAINERS.contains(&file_name::extension(name).as_str())
}

/// The names of a family have this text about their numbers.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
struct Pattern<'a> {
    before: &'a str,
    after: &'a str,
}

/// Returns the families of names, from the likeliest to be a series. The members of each are in
/// ascending order, and no two have the same number.
pub(super) fn families(names: &[&str]) -> Vec<Vec<Member>> {
    let mut families: HashMap<Pattern, Vec<Member>> = HashMap::new();
    for (index, name) in names.iter().enumerate() {
        for range in numbers_in(name) {
            let pattern = Pattern { before: &name[..range.start], after: &name[range.end..] };
            if let Ok(number) = name[range].parse::<f64>()
                && number.is_finite()
            {
                families.entry(pattern).or_default().push(Member { index, number });
            }
        }
    }
    let mut ranked = Vec::new();
    for (pattern, mut members) in families {
        sort::by(&mut members, |a, b| a.number.total_cmp(&b.number));
        members.dedup_by_key(|member| member.number);
        // After `t0.` the digits are decimals, but after `run2.` they count the steps.
        let is_fraction = pattern.before.strip_suffix("0.").is_some_and(|rest| {
            !rest.trim_end_matches('0').ends_with(|c: char| c.is_ascii_digit())
        });
        let rank = (
            Reverse((is_container(names[members[0].index]), members.len())),
            is_fraction,
            pattern.after.len(),
            Reverse(pattern.before.len()),
            pattern,
        );
        ranked.push((rank, members));
    }
    sort::by(&mut ranked, |a, b| a.0.cmp(&b.0));
    ranked.into_iter().map(|(_, members)| members).collect()
}

/// Finds each run of digits before the extension, and each two runs that a point joins.
fn numbers_in(name: &str) -> Vec<Range<usize>> {
    let unpacked = file_name::without_gz(name);
    let stem = unpacked.rsplit_once('.').map_or(unpacked, |(stem, _)| stem).as_bytes();
    let (mut numbers, mut start, mut previous) = (Vec::new(), 0, None::<Range<usize>>);
    for piece in stem.chunk_by(|a, b| a.is_ascii_digit() == b.is_ascii_digit()) {
        let run = start..start + piece.len();
        start = run.end;
        if piece[0].is_ascii_digit() {
            if let Some(whole) = previous.replace(run.clone())
                && stem[whole.end..run.start] == *b"."
            {
                numbers.push(whole.start..run.end);
            }
            numbers.push(run);
        }
    }
    numbers
}

#[cfg(test)]
mod tests {
    use super::*;

    fn numbers(names: &str) -> Vec<f64> {
        let families = families(&Vec::from_iter(names.split(' ')));
        families.into_iter().take(1).flatten().map(|member| member.number).collect()
    }

    #[test]
    fn the_number_that_varies_is_the_time() {
        assert_eq!(numbers("f10.obj f2.obj f0.obj"), [0.0, 2.0, 10.0]);
        assert_eq!(numbers("run3_0200_v2.3mf.gz run3_0100_v2.3mf.gz"), [100.0, 200.0]);
        assert_eq!(numbers("run3_0100.ply"), [100.0]);
        assert_eq!(numbers("t0.1.csv t0.15.csv t0.2.csv"), [0.1, 0.15, 0.2]);
        assert_eq!(numbers("t0.csv t0.5.csv t1.csv t1.5.csv"), [0.0, 0.5, 1.0, 1.5]);
        assert_eq!(numbers("run20.9.vtu run20.10.vtu"), [9.0, 10.0]);
        assert_eq!(numbers("u_1_0.vtu u_1_1.vtu u_1_2.vtu u_7.pvtu u_8.pvtu"), [7.0, 8.0]);
        assert_eq!(numbers("cube.3mf teapot.obj"), [0.0; 0]);
    }
}
