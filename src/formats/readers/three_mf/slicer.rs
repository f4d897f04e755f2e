//! What slicers keep beside the model: the names of volumes, which ones are modifiers, and
//! filaments.
//!
//! Bambu Studio and OrcaSlicer make each volume a component. PrusaSlicer makes it a range of an
//! object's triangles.

use std::collections::HashMap;

use super::package::Package;
use super::properties::parse_color;
use super::xml::{Tag, each_tag};
use crate::color::Rgba;
use crate::diagnostic::Diagnostic;
use crate::formats::context::Context;
use crate::formats::diagnostics::{Result, with_prefix};
use crate::formats::text;

const VOLUME_FILES: [&str; 2] =
    ["Metadata/model_settings.config", "Metadata/Slic3r_PE_model.config"];
const BAMBU_PROJECT: &str = "Metadata/project_settings.config";
const PRUSA_PROJECT: &str = "Metadata/Slic3r_PE.config";

#[derive(Clone, Default)]
pub(super) struct VolumeSettings {
    pub name: Option<String>,
    /// The filament's number, counted from 1.
    pub filament: Option<usize>,
    pub is_modifier: bool,
}

impl VolumeSettings {
    pub fn within(&self, outer: &Self) -> Self {
        Self {
            name: self.name.clone().or(outer.name.clone()),
            filament: self.filament.or(outer.filament),
            is_modifier: self.is_modifier || outer.is_modifier,
        }
    }
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Extent {
    Component { id: u32 },
    Triangles { first: usize },
}

#[derive(Default)]
pub(super) struct Object {
    pub settings: VolumeSettings,
    pub volumes: Vec<(Extent, VolumeSettings)>,
}

#[derive(Default)]
pub(super) struct Project {
    /// The objects, by their ids in the root model.
    pub objects: HashMap<u32, Object>,
    pub filaments: Vec<Option<Rgba>>,
}

impl Project {
    /// A model can be shown without any of this, so an error is only a warning.
    pub fn read(package: &mut Package, context: &mut Context) -> Self {
        let mut project = Self::default();
        if let Err(error) = project.read_members(package, context) {
            let warning = with_prefix("left out the slicer's settings", error);
            context.warn(Diagnostic { place: None, ..warning });
        }
        project
    }

    fn read_members(&mut self, package: &mut Package, context: &Context) -> Result<()> {
        #[derive(serde::Deserialize)]
        struct Bambu {
            filament_colour: Vec<String>,
        }
        if let Some(path) = VOLUME_FILES.into_iter().find(|path| package.has(path)) {
            let mut open = None;
            let xml = package.text(path, context)?;
            each_tag(&xml, context.progress(), &mut |tag| self.read_tag(tag, &mut open))?;
        }
        if package.has(BAMBU_PROJECT)
            && let Ok(Bambu { filament_colour }) =
                serde_json::from_str(&package.text(BAMBU_PROJECT, context)?)
        {
            self.filaments = filament_colour.iter().map(|color| parse_color(color)).collect();
        } else if package.has(PRUSA_PROJECT) {
            self.filaments = prusa_filaments(&package.text(PRUSA_PROJECT, context)?);
        }
        Ok(())
    }

    fn read_tag(&mut self, tag: &Tag, open: &mut Option<u32>) -> Result<()> {
        match tag.name() {
            "object" => *open = Some(tag.required_index("id")?),
            "plate" | "assemble" => *open = None,
            _ => {}
        }
        let Some(object) = open.map(|id| self.objects.entry(id).or_default()) else {
            return Ok(());
        };
        match tag.name() {
            "part" => {
                let is_modifier = tag.text("subtype").is_some_and(|kind| kind != "normal_part");
                let extent = Extent::Component { id: tag.required_index("id")? };
                object
                    .volumes
                    .push((extent, VolumeSettings { is_modifier, ..VolumeSettings::default() }));
            }
            "volume" => {
                let extent = Extent::Triangles { first: tag.required_index("firstid")? as usize };
                object.volumes.push((extent, VolumeSettings::default()));
            }
            "metadata" => {
                let settings =
                    object.volumes.last_mut().map_or(&mut object.settings, |last| &mut last.1);
                let value = tag.text("value").unwrap_or_default();
                match tag.text("key").as_deref() {
                    Some("name") => settings.name = Some(text::name(value.as_bytes())),
                    Some("extruder") => {
                        settings.filament = value.parse().ok().filter(|&number| number > 0)
                    }
                    Some("volume_type") => settings.is_modifier = value != "ModelPart",
                    Some("modifier") => settings.is_modifier = value == "1",
                    _ => {}
                }
            }
            _ => {}
        }
        Ok(())
    }
}

/// The settings are lines such as `; filament_colour = #FF8000;#DB5182`. An extruder's own colour,
/// if it has one, wins over its filament's.
fn prusa_filaments(settings: &str) -> Vec<Option<Rgba>> {
    let colors = |key: &str| {
        let mut pairs =
            settings.lines().filter_map(|line| line.trim_start_matches(';').split_once('='));
        let list = pairs.find(|(name, _)| name.trim() == key).map_or("", |(_, list)| list);
        Vec::from_iter(list.split(';').map(|color| parse_color(color.trim().trim_matches('"'))))
    };
    let (extruders, filaments) = (colors("extruder_colour"), colors("filament_colour"));
    let color =
        |index: usize| extruders.get(index).copied().flatten().or_else(|| *filaments.get(index)?);
    (0..extruders.len().max(filaments.len())).map(color).collect()
}
