//! The terminal's answers to our queries.

use super::sequence::ControlSequence;
use crate::color::Rgba;
use crate::notation;
use crate::terminal::event::Reply;
use crate::terminal::identity::Identity;

pub(super) fn from_control(control: &ControlSequence) -> Option<Reply> {
    Some(match (control.marker, &control.numbers[..], control.last) {
        // F3 with a modifier looks the same, and is given up for it.
        (None, &[_, column], b'R') => Reply::Cursor { column },
        (None, &[6, height, width], b't') => Reply::CellPixels { width, height },
        (Some(b'?'), [_, features @ ..], b'c') => {
            Reply::Attributes { sixel: features.contains(&4) }
        }
        (Some(b'>'), &[model, version, ..], b'c') => {
            Reply::Identity(Identity::from_model(model, version)?)
        }
        (Some(b'?'), [2026, 1 | 2], b'y') => Reply::Synchronized,
        (Some(b'?'), &[1, 0, count], b'S') => Reply::SixelColors(count),
        (Some(b'?'), &[2, 0, width @ 1..=u16::MAX, height], b'S') => {
            Reply::SixelLimit { width, height }
        }
        _ => return None,
    })
}

/// Reads a control string without its first ESC and its terminator.
pub(super) fn from_string(text: &str) -> Option<Reply> {
    if let Some(color) = text.strip_prefix("]11;") {
        return x11_color(color).map(Reply::Background);
    }
    if let Some(name) = text.strip_prefix("P>|") {
        return Some(Reply::Identity(Identity::parse(name)));
    }
    if text.starts_with('P') && text.replace(';', ":").ends_with(":1:2:3m") {
        return Some(Reply::Truecolor);
    }
    (text == "_Gi=31;OK").then_some(Reply::KittyGraphics)
}

/// `rgb:R/G/B`, with one to four hexadecimal digits a channel.
fn x11_color(text: &str) -> Option<Rgba> {
    let channels = text.strip_prefix("rgb:").or_else(|| text.strip_prefix("rgba:"))?;
    let mut levels = channels.split('/').map(|digits| {
        if digits.len() > 4 {
            return None;
        }
        let value = notation::parse_hex(digits)?;
        let most = (1_u32 << (4 * digits.len())) - 1;
        Some(((value * 255 + most / 2) / most) as u8)
    });
    Some(Rgba::opaque(levels.next()??, levels.next()??, levels.next()??))
}
