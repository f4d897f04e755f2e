//! The colours that a slicer has painted on a triangle.

pub(super) struct Painting {
    /// The filament that covers most of it, counted from 1. It is `None` for the volume's own.
    pub filament: Option<usize>,
    pub is_mixed: bool,
}

impl Painting {
    /// The code is a tree in hex digits, read from the end. A digit's low two bits count the sides
    /// that are split, and the pieces follow. If none is, its high two bits are the filament, where 3
    /// means that later digits add to it.
    pub fn parse(code: &str) -> Option<Self> {
        let mut digits = code.chars().rev().map_while(|digit| Some(digit.to_digit(16)? as usize));
        let mut shares = [0.0_f32; 33];
        let mut pieces = vec![1.0];
        while let Some(share) = pieces.pop() {
            let digit = digits.next()?;
            match (digit & 3, digit >> 2) {
                (0, 3) => {
                    let mut filament = 3;
                    for more in digits.by_ref() {
                        filament += more;
                        if more < 15 {
                            break;
                        }
                    }
                    *shares.get_mut(filament)? += share;
                }
                (0, filament) => shares[filament] += share,
                (splits, _) => pieces.extend((0..=splits).map(|_| share / (splits + 1) as f32)),
            }
        }
        let most = (0..shares.len()).max_by(|&a, &b| shares[a].total_cmp(&shares[b]));
        let is_mixed = shares.iter().filter(|&&share| share > 0.0).count() > 1;
        Some(Self { filament: most.filter(|&most| most > 0), is_mixed })
    }
}
