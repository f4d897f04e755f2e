//! `facetty diff`.

use std::io;
use std::path::PathBuf;
use std::process::ExitCode;

use serde_json::json;

use super::error::{CommandError, CommandResult};
use super::flags::LoadFlags;
use super::{info, input, output, values};
use crate::checks::{self, Measures};
use crate::comparison::{self, Deviation};
use crate::diagnostic::{Diagnostic, printable};
use crate::notation;
use crate::scene::Scene;

const DIFFERENT_STATUS: u8 = 1;
const DIGITS: usize = 6;
/// A mean is known to fewer digits than a maximum.
const MEAN_DIGITS: usize = 3;

#[derive(clap::Args)]
#[command(after_help = "\
Exit status: 0 if the surfaces are within the tolerance of each other, 1 if not, 2 on an error.

Examples:
  facetty diff old.stl new.stl --tolerance 0.01
  facetty new.stl --against old.stl              See where they differ")]
pub(super) struct Args {
    /// The older model
    old: PathBuf,
    /// The newer model
    new: PathBuf,
    /// The greatest distance that is no difference [default: a millionth of the diagonal]
    #[arg(long, value_name = "D", allow_hyphen_values = true, value_parser = values::tolerance)]
    tolerance: Option<f64>,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    reading: LoadFlags,
}

struct Model {
    scene: Scene,
    measures: Measures,
}

struct Difference {
    old: Model,
    new: Model,
    to_old: Deviation,
    to_new: Deviation,
    tolerance: f64,
}

pub(super) fn run(mut args: Args) -> CommandResult {
    if args.reading.against.is_some() {
        return Err(CommandError::Usage("`facetty diff OLD NEW` takes no --against".into()));
    }
    args.reading.note_files([&args.old, &args.new]);
    let difference = Difference::of(&args)?;
    let printed = match args.json {
        true => output::print_json(&difference.as_json()),
        false => output::print_rows(&difference.as_rows()),
    };
    match printed {
        // A closed pipe must not pass for a match.
        Err(CommandError::Output(error)) if error.kind() == io::ErrorKind::BrokenPipe => {}
        printed => _ = printed?,
    }
    Ok(ExitCode::from(if difference.is_within_tolerance() { 0 } else { DIFFERENT_STATUS }))
}

impl Difference {
    fn of(args: &Args) -> Result<Self, Diagnostic> {
        let reading = &args.reading;
        let load = |path| {
            let (scene, _) = input::load(&input::source(path, reading)?, reading)?;
            reading.options().limits.check_comparable(&scene).map(|()| scene)
        };
        let (old, new) = (load(&args.old)?, load(&args.new)?);
        if let (Some(was), Some(is)) = (&old.unit, &new.unit)
            && was != is
        {
            let note = format!("its unit is {is} and the older one's {was}; nothing is converted");
            output::report(&Diagnostic::new(&new.name, note));
        }
        let prepare = |scene: Scene| {
            let measures = checks::measure(&scene, reading.fill);
            (comparison::surface_of(&scene, reading.fill), Model { scene, measures })
        };
        let ((old_surface, old), (new_surface, new)) =
            rayon::join(|| prepare(old), || prepare(new));
        let usual = comparison::default_tolerance(&new_surface, &old_surface);
        let tolerance = args.tolerance.unwrap_or(usual);
        let [to_old, to_new] = comparison::deviations(&new_surface, &old_surface, tolerance)?;
        Ok(Self { old, new, to_old, to_new, tolerance })
    }

    fn is_within_tolerance(&self) -> bool {
        self.to_old.max.max(self.to_new.max) <= self.tolerance
    }

    fn as_json(&self) -> serde_json::Value {
        let one_way = |Deviation { max, farthest, bound, mean }| json!({"max": max, "mean": mean, "at": farthest.to_array(), "bound": bound});
        let info = |model: &Model| info::as_json(&model.scene, model.measures);
        json!({
            "to_old": one_way(self.to_old),
            "to_new": one_way(self.to_new),
            "tolerance": self.tolerance,
            "old": info(&self.old),
            "new": info(&self.new),
        })
    }

    fn as_rows(&self) -> Vec<(&'static str, String)> {
        let unit = self.new.scene.unit.as_deref();
        let length = |value, digits| notation::with_unit(notation::number(value, digits), unit, "");
        let one_way = |Deviation { max, farthest, mean, .. }| match max > 0.0 {
            true => {
                let digits = if farthest.abs().max_element() < 1e4 { DIGITS } else { 10 };
                let (max, place) = (length(max, DIGITS - 1), notation::point(farthest, digits));
                format!("max {max} at {place}, mean {}", length(mean, MEAN_DIGITS))
            }
            false => "0".into(),
        };
        let mut rows = vec![
            ("old", printable(&self.old.scene.name)),
            ("new", printable(&self.new.scene.name)),
        ];
        for ((label, was), (_, is)) in self.old.facts().into_iter().zip(self.new.facts()) {
            if was == is {
                rows.extend(is.map(|same| (label, same)));
            } else {
                let [was, is] = [was, is].map(|fact| fact.unwrap_or_else(|| "none".into()));
                rows.push((label, format!("{is} (was {was})")));
            }
        }
        let verdict =
            if self.is_within_tolerance() { "the same, within" } else { "different, beyond" };
        rows.extend([
            ("to old", one_way(self.to_old)),
            ("to new", one_way(self.to_new)),
            ("surfaces", format!("{verdict} the tolerance of {}", length(self.tolerance, 3))),
        ]);
        rows
    }
}

impl Model {
    /// Each is `None` where the model has no such thing.
    fn facts(&self) -> [(&'static str, Option<String>); 7] {
        let Self { scene, measures } = self;
        let unit = scene.unit.as_deref();
        let count = |count: usize| (count > 0).then(|| notation::count(count));
        let amount =
            |value, power| notation::with_unit(notation::number(value, DIGITS), unit, power);
        [
            ("faces", count(scene.faces.len())),
            ("points", count(scene.points.len())),
            (
                "size",
                scene.bounds().map(|bounds| notation::dimensions(bounds.size(), unit, DIGITS)),
            ),
            ("area", (measures.area > 0.0).then(|| amount(measures.area, "²"))),
            ("volume", measures.volume.map(|volume| amount(volume, "³"))),
            ("shells", count(measures.shells)),
            ("holes", count(measures.holes)),
        ]
    }
}
