//! What the user asks of a load.

use std::collections::BTreeMap;
use std::path::PathBuf;

use crate::converter::openscad::Definition;
use crate::converter::{self, Template};
use crate::formats::context::root::Root;
use crate::formats::file_name;
use crate::formats::format::Format;
use crate::formats::input::source::Source;
use crate::formats::limits::Limits;
use crate::formats::table::FORMATS;
use crate::geometry::fill::FillRule;
use crate::scene::Parameter;
use crate::scene::warp::Warp;

#[derive(Clone, Debug, Default)]
pub(crate) struct LoadOptions {
    /// With `None`, the format is detected from the content.
    pub format: Option<Format>,
    pub limits: Limits,
    /// The numbers from `--set`.
    pub parameters: Vec<Parameter>,
    /// The other values from `--set`, which only OpenSCAD takes.
    pub definitions: Vec<Definition>,
    pub root: Option<Root>,
    /// The file of `--values`, which is on the model's machine.
    pub values: Option<PathBuf>,
    /// A series gives the step nearest to this time, or else its first. A clip gives its pose.
    pub time: Option<f64>,
    /// The name or the number of a clip.
    pub animation: Option<String>,
    pub warp: Option<Warp>,
    pub against: Option<Against>,
    /// With `None`, as in the library, no other program is ever run.
    pub converters: Option<Converters>,
}

/// The older model that a load is compared with.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Against {
    pub source: Source,
    pub fill: FillRule,
}

impl LoadOptions {
    /// Returns the options for sources that are read together.
    pub(super) fn among(mut self, sources: &[Source]) -> Self {
        if let Some(Converters { greatest_need, .. }) = &mut self.converters {
            let old = self.against.iter().map(|against| &against.source);
            let needs = sources.iter().chain(old).map(|source| Need::of(&source.name()));
            *greatest_need = needs.fold(*greatest_need, Need::max);
        }
        self
    }

    /// Returns the command that the user has named for this source.
    pub fn command_for(&self, source: &Source) -> Option<&Template> {
        let converters = self.converters.as_ref()?;
        if converters.via.is_some() && Need::of(&source.name()) >= converters.greatest_need {
            return converters.via.as_ref();
        }
        if self.root.is_some() {
            return None;
        }
        converters.by_extension.get(&file_name::extension(&source.name()))
    }

    /// Whether any file that the user has named needs a converter.
    pub(super) fn may_convert(&self) -> bool {
        self.converters.as_ref().is_some_and(|all| all.greatest_need > Need::Reader)
    }

    /// Returns all that `--set` has given.
    pub fn all_definitions(&self) -> Vec<Definition> {
        let written = |Parameter { name, value }: &Parameter| Definition {
            name: name.clone(),
            value: value.to_string(),
        };
        self.definitions.iter().cloned().chain(self.parameters.iter().map(written)).collect()
    }
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Converters {
    pub via: Option<Template>,
    /// The settings file gives these commands, by extensions in lower case.
    pub by_extension: BTreeMap<String, Template>,
    /// Of the files that the user has named, `--via` is only for those that need it most, so that
    /// a script can be compared with a model.
    pub greatest_need: Need,
    /// This program is facetty, and is run to tidy up if this process is killed.
    pub cleaner: Option<PathBuf>,
}

/// What a file needs in order to be read, by its extension.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Need {
    #[default]
    Reader,
    BuiltIn,
    Command,
}

impl Need {
    pub fn of(name: &str) -> Self {
        let extension = file_name::extension(name);
        if name.starts_with("gallery:") || FORMATS.iter().any(|it| it.has_extension(&extension)) {
            Self::Reader
        } else if converter::built_ins_for(&extension).is_empty() {
            Self::Command
        } else {
            Self::BuiltIn
        }
    }
}
