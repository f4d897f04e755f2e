//! Text, colours and coordinates as SVG spells them.

use std::fmt::{Display, Formatter, Result, Write};

use glam::DVec2;

use crate::color::Rgba;
use crate::diagnostic::reorders;

/// Any text, made safe for an element's content or an attribute's value.
pub(super) struct Escaped<'a>(pub &'a str);

impl Display for Escaped<'_> {
    fn fmt(&self, f: &mut Formatter) -> Result {
        self.0.chars().try_for_each(|character| match character {
            '&' => f.write_str("&amp;"),
            '<' => f.write_str("&lt;"),
            '>' => f.write_str("&gt;"),
            '"' => f.write_str("&quot;"),
            '\'' => f.write_str("&apos;"),
            '\t' | '\n' | '\r' => f.write_char(' '),
            // XML forbids most of these even as references, and a terminal would obey the rest.
            '\0'..='\x1f' | '\x7f'..='\u{9f}' | '\u{fffe}' | '\u{ffff}' => {
                f.write_char(char::REPLACEMENT_CHARACTER)
            }
            _ if reorders(character) => f.write_char(char::REPLACEMENT_CHARACTER),
            _ => f.write_char(character),
        })
    }
}

/// The attributes that give a property a colour, with a space before them.
pub(super) enum Paint {
    Fill(Rgba),
    Stroke(Rgba),
}

impl Display for Paint {
    fn fmt(&self, f: &mut Formatter) -> Result {
        let (property, Rgba { r, g, b, a }) = match *self {
            Self::Fill(color) => ("fill", color),
            Self::Stroke(color) => ("stroke", color),
        };
        write!(f, r##" {property}="#{r:02x}{g:02x}{b:02x}""##)?;
        if a < u8::MAX {
            write!(f, r#" {property}-opacity="{:.3}""#, f32::from(a) / 255.0)?;
        }
        Ok(())
    }
}

/// Path data that runs through points, each to a thousandth of a pixel.
pub(super) struct Polyline<'a>(pub &'a [DVec2]);

impl Display for Polyline<'_> {
    fn fmt(&self, f: &mut Formatter) -> Result {
        self.0.iter().enumerate().try_for_each(|(index, point)| {
            // Adding zero turns −0 into 0.
            let DVec2 { x, y } = (*point * 1000.0).round() / 1000.0 + 0.0;
            write!(f, "{}{x} {y}", if index == 0 { 'M' } else { 'L' })
        })
    }
}
