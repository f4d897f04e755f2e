//! What is taken away from a scene before it is drawn.

use std::collections::BTreeSet;

use crate::geometry::plane::Plane;
use crate::scene::Style;

/// A position this near the section in mesh space is on it, as far as f32 can tell.
pub(super) const ON_PLANE: f64 = 5e-7;

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Cutaway {
    /// A part that is hidden with its descendants has them listed too.
    pub hidden_parts: BTreeSet<u32>,
    /// A plane in the file's coordinates. What is in front of it is removed.
    pub section: Option<Plane>,
}

impl Cutaway {
    pub fn shows(&self, style: Style) -> bool {
        style.part.is_none_or(|part| !self.hidden_parts.contains(&part))
    }
}
