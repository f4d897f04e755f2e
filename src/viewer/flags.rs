//! The flags that the viewer's command line takes. The commands parse them, so that each means the
//! same as it does at the start.

use std::time::Duration;

use crate::camera::{Axis, Placement};
use crate::display::DisplayOptions;
use crate::fields::FieldOptions;
use crate::formats::LoadOptions;
use crate::geometry::fill::FillRule;
use crate::parametric::parser::suggestion;
use crate::render::Settings;
use crate::render::view_options::Section;

/// It takes a flag's name and its value, if one was typed.
type ReadFlag = fn(&str, Option<&str>, Current) -> Result<Change, String>;

#[derive(Clone, Debug)]
pub(crate) struct Flags {
    pub list: Vec<Flag>,
    pub read: ReadFlag,
}

#[derive(Clone, Debug)]
pub(crate) struct Flag {
    pub name: String,
    pub help: String,
    /// A switch has no name for its value.
    pub value_name: Option<String>,
    /// It is empty unless the values are few and fixed.
    pub choices: Vec<String>,
}

/// The viewer's present choices, of which a flag changes one.
pub(crate) struct Current {
    pub settings: Settings,
    pub field: FieldOptions,
    pub reading: LoadOptions,
    pub choices: DisplayOptions,
}

#[derive(Debug)]
pub(crate) enum Change {
    Picture(Settings),
    Field(FieldOptions),
    /// The model must be read again.
    Reading(Box<LoadOptions>),
    Terminal(DisplayOptions),
    /// What this leaves open stays as it is.
    Observer(Placement),
    Up(Option<Axis>),
    View(Option<String>),
    Section(Option<Section>),
    /// With no part, all are shown.
    Hide(Option<String>),
    Fill(FillRule),
    Time(Option<f64>),
    Animation(Option<String>),
    Spin,
    FrameInterval(Duration),
}

impl Default for Flags {
    fn default() -> Self {
        Self { list: Vec::new(), read: |name, _, _| Err(format!("there is no flag `{name}`")) }
    }
}

impl Flags {
    /// The flag of this name, or else the only one that starts with it.
    pub(super) fn find(&self, name: &str) -> Result<&Flag, String> {
        let starting = Vec::from_iter(self.list.iter().filter(|flag| flag.name.starts_with(name)));
        match (starting.iter().find(|flag| flag.name == name), &starting[..]) {
            (Some(flag), _) | (None, [flag]) => Ok(flag),
            (None, []) => {
                let known = self.list.iter().map(|flag| flag.name.as_str());
                Err(format!(
                    "there is no flag `{name}`{}",
                    suggestion(name, known).unwrap_or_default()
                ))
            }
            (None, several) => {
                let names = Vec::from_iter(several.iter().map(|flag| flag.name.as_str()));
                Err(format!("`{name}` may be {}", names.join(", ")))
            }
        }
    }
}
