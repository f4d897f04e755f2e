//! What a user asks of the colouring, before the scene is known.

use std::collections::BTreeSet;

use super::colormap::Colormap;
use crate::scene::fields::Component;

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) enum FieldChoice {
    /// The scene's default field, if it has one.
    #[default]
    Default,
    None,
    Named(String),
}

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct FieldOptions {
    pub field: FieldChoice,
    pub component: Component,
    /// `None` takes distinct colours for labels, and viridis for the rest.
    pub colormap: Option<Colormap>,
    pub range: Option<[f64; 2]>,
    pub is_logarithmic: bool,
    pub hides_legend: bool,
    pub hidden_labels: BTreeSet<i64>,
    /// The display has no colours, so values must be told by brightness.
    pub is_monochrome: bool,
}
