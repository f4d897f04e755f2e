//! Giving parts and materials to a scene's elements.

use std::collections::HashMap;

use crate::formats::text;
use crate::scene::{Scene, Style};

/// Numbers parts by name, in the order that they are first used.
#[derive(Default)]
pub(crate) struct Parts {
    pub names: Vec<String>,
    numbers: HashMap<String, u32>,
}

impl Parts {
    /// An empty name has no number.
    pub fn number(&mut self, name: &str) -> Option<u32> {
        let name = text::name(name.as_bytes());
        if name.is_empty() {
            return None;
        }
        Some(*self.numbers.entry(name).or_insert_with_key(|name| {
            self.names.push(name.clone());
            self.names.len() as u32 - 1
        }))
    }
}

pub(crate) fn restyle(scene: &mut Scene, change: impl Fn(Style) -> Style) {
    for styles in [&mut scene.face_styles, &mut scene.line_styles, &mut scene.point_styles] {
        let old = std::mem::take(styles);
        styles.append(0, &old, &change);
    }
}
