//! What every algorithm is given, and what it tells of its run.

use std::sync::Arc;

use glam::DVec2;
use strum::{EnumMessage, IntoStaticStr, VariantArray};

use super::budget::ComparisonLimit;
use super::order::PaintOrder;
use super::view::View;
use crate::geometry::plane::Side;
use crate::mesh::Mesh;
use crate::progress::Progress;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, EnumMessage, IntoStaticStr, VariantArray)]
#[strum(serialize_all = "kebab-case")]
pub(crate) enum Cull {
    /// Draw both sides of every face
    #[default]
    None,
    /// Leave out faces seen from behind
    Back,
    /// Leave out faces seen from the front
    Front,
}

impl Cull {
    pub fn keeps_front(self) -> bool {
        self != Self::Front
    }

    pub fn keeps_back(self) -> bool {
        self != Self::Back
    }

    pub fn keeps(self, side: Side) -> bool {
        match side {
            Side::Front => self.keeps_front(),
            Side::Back => self.keeps_back(),
            Side::EdgeOn => self == Self::None,
        }
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Job<'a> {
    pub mesh: &'a Mesh,
    pub view: &'a View,
    pub cull: Cull,
    /// Stops the run after this many steps, and leaves the buffer as it is by then.
    pub step_limit: Option<usize>,
    pub max_comparisons: ComparisonLimit,
    pub progress: &'a Progress,
}

impl<'a> Job<'a> {
    /// A job that runs to its end, under the default limit.
    pub fn whole(mesh: &'a Mesh, view: &'a View, cull: Cull, progress: &'a Progress) -> Self {
        let max_comparisons = ComparisonLimit::default();
        Self { mesh, view, cull, step_limit: None, max_comparisons, progress }
    }

    /// How many of `total` steps the limit lets the run take.
    pub(super) fn steps_allowed(&self, total: usize) -> usize {
        self.step_limit.map_or(total, |limit| limit.min(total))
    }

    /// Describes the last of `steps` steps, if the run is being stepped and took any.
    pub(super) fn last_step(&self, steps: usize, describe: impl FnOnce() -> Step) -> Option<Step> {
        (self.step_limit.is_some() && steps > 0).then(describe)
    }
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Report {
    /// The algorithm's own counts, with labels of at most 24 characters.
    pub counts: Vec<(&'static str, u64)>,
    /// Why the picture may be wrong.
    pub caveat: Option<&'static str>,
    /// How many steps were taken.
    pub steps: usize,
    /// What the last step did, when there is a step limit.
    pub last_step: Option<Step>,
    /// Only the painter gives an order. It is shared, as it grows with the model and reports are
    /// cloned.
    pub order: Option<Arc<PaintOrder>>,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Step {
    /// One short sentence.
    pub caption: String,
    /// Segments on the screen that outline what the step worked on.
    pub current: Vec<[DVec2; 2]>,
    /// Segments that show what earlier steps left, such as the squares divided so far.
    pub earlier: Vec<[DVec2; 2]>,
}

impl Step {
    /// A step that dealt with one row of pixels, marked by a line along it.
    pub(super) fn row(caption: String, row: usize, width: usize) -> Self {
        let line = [0, width].map(|x| DVec2::new(x as f64, row as f64 + 0.5));
        Self { caption, current: vec![line], earlier: Vec::new() }
    }
}
