//! What a save changed. One thread measures the two versions, and another compares their surfaces.

use std::sync::Arc;

use glam::DVec3;
use unicode_width::UnicodeWidthStr;

use crate::checks;
use crate::comparison;
use crate::fields::FieldOptions;
use crate::geometry::fill::FillRule;
use crate::mesh::Mesh;
use crate::notation;
use crate::progress::{Cancelled, Progress};
use crate::scene::Scene;

const DIGITS: usize = 4;

/// The last save, or the adjustments since then.
pub(super) struct Save {
    /// The version before.
    pub old: Arc<Scene>,
    pub old_size: DVec3,
    /// The keys changed a parameter, and the file is as it was.
    pub is_adjustment: bool,
    /// The volumes are `None` until they have been measured.
    pub volumes: Option<Volumes>,
    /// The status line was given this text, which grows as more becomes known.
    pub announced: Option<String>,
}

/// A model that is not closed has no volume.
#[derive(Clone, Copy, Debug)]
pub(super) struct Volumes {
    pub old: Option<f64>,
    pub new: Option<f64>,
}

/// Whether the model is coloured by its distance from the version before.
#[derive(Debug, Default)]
pub(super) enum ChangeView {
    #[default]
    Off,
    /// The comparison has yet to be asked for, or there is no version before.
    Wanted,
    Requested,
    /// These options come back when the colours go.
    Shown(FieldOptions),
}

#[derive(Debug)]
pub(super) struct Versions {
    pub old: Arc<Scene>,
    pub new: Arc<Mesh>,
    pub fill: FillRule,
}

impl Versions {
    pub fn volumes(&self) -> Volumes {
        let volume = |scene| checks::measure(scene, self.fill).volume;
        let (old, new) = rayon::join(|| volume(&self.old), || volume(&self.new.scene));
        Volumes { old, new }
    }

    /// The new mesh, with the field of its distance from the old one.
    pub fn compare(&self, progress: &Progress) -> Result<Arc<Mesh>, Cancelled> {
        let old = Arc::new(comparison::surface_of(&self.old, self.fill));
        let scene = comparison::against(&self.new.scene, old, self.fill, progress)?;
        let mesh = self.new.with_new_values(Arc::new(scene));
        mesh.prepare_ghost();
        Ok(Arc::new(mesh))
    }
}

impl Save {
    /// The change in size and volume, and then the `notes`, as fully as they fit in `room` columns.
    pub fn describe(&self, new: &Mesh, notes: &[String], room: usize) -> String {
        let unit = new.scene.unit.as_deref();
        let size = model_size(new);
        let [was, is] = [self.old_size, size].map(|size| notation::dimensions(size, unit, DIGITS));
        let growth = size - self.old_size;
        let grown = ["x", "y", "z"].into_iter().enumerate().filter_map(|(axis, name)| {
            let [was, is] = [self.old_size, size].map(|size| notation::number(size[axis], DIGITS));
            (was != is).then(|| format!("{name} {}", signed(growth[axis])))
        });
        let (size, short_size) = match was == is {
            true => (is, "same size".to_owned()),
            false => {
                (format!("{is} (was {was})"), format!("size {}", Vec::from_iter(grown).join(" ")))
            }
        };
        let [volume, short_volume] = self.describe_volume(unit);
        let (before, after) = (self.old.faces.len(), new.scene.faces.len());
        let faces = (after > 0).then(|| match after.abs_diff(before) {
            0 => notation::counted(after, "face"),
            change => {
                let sign = if after > before { '+' } else { '-' };
                format!("{} ({sign}{})", notation::counted(after, "face"), notation::count(change))
            }
        });
        let line = |facts: &[Option<&String>], notes: &[String]| {
            let facts = Vec::from_iter(facts.iter().flatten().map(|fact| fact.as_str())).join(", ");
            notes.iter().fold(format!("Reloaded: {facts}"), |line, note| format!("{line}; {note}"))
        };
        let short = [Some(&short_size), short_volume.as_ref()];
        let lines = [
            line(&[Some(&size), volume.as_ref(), faces.as_ref()], notes),
            line(&[Some(&size), volume.as_ref()], notes),
            line(&[Some(&size), short_volume.as_ref()], notes),
            line(&short, notes),
        ];
        let fitting = lines.into_iter().find(|line| line.width() <= room);
        fitting.unwrap_or_else(|| line(&short, &notes[..notes.len().min(1)]))
    }

    /// The volume in full and in short.
    fn describe_volume(&self, unit: Option<&str>) -> [Option<String>; 2] {
        /// Another triangulation, rounded to single precision, changes a volume by less than this.
        const SAME: f64 = 1e-6;
        let amount = |volume| notation::with_unit(notation::number(volume, DIGITS), unit, "³");
        match self.volumes {
            None | Some(Volumes { old: None, new: None }) => [None, None],
            Some(Volumes { new: None, .. }) => [(); 2].map(|()| Some("not closed".into())),
            Some(Volumes { old: None, new: Some(new) }) => {
                [(); 2].map(|()| Some(format!("closed, volume {}", amount(new))))
            }
            Some(Volumes { old: Some(old), new: Some(new) }) if (new - old).abs() <= SAME * old => {
                [format!("volume {} (same)", amount(new)), "same volume".into()].map(Some)
            }
            Some(Volumes { old: Some(old), new: Some(new) }) => {
                let change = signed(new - old);
                let short = notation::with_unit(format!("volume {change}"), unit, "³");
                [format!("volume {} ({change})", amount(new)), short].map(Some)
            }
        }
    }
}

pub(super) fn model_size(mesh: &Mesh) -> DVec3 {
    mesh.bounds.map_or(DVec3::ZERO, |bounds| bounds.size())
}

fn signed(change: f64) -> String {
    format!("{}{}", if change > 0.0 { "+" } else { "" }, notation::number(change, DIGITS))
}
