//! All the steps of a series get one framing and one colour scale, with one step in memory at a time.

use std::collections::HashSet;
use std::path::PathBuf;
use std::sync::Arc;

use super::error::CommandError;
use super::flags::ViewFlags;
use super::render_input::RenderInput;
use super::{input, output};
use crate::camera::Fit;
use crate::diagnostic::Diagnostic;
use crate::fields::{FieldChoice, FieldColoring, FieldOptions, StatisticsCache};
use crate::formats::{self, LoadOptions, Loader, Series, Source};
use crate::geometry::bounds::Extent;
use crate::mesh::Mesh;
use crate::mesh::cutaway::Cutaway;
use crate::progress::Progress;
use crate::render::Settings;
use crate::render::view_options::ViewOptions;
use crate::scene::Scene;
use crate::scene::bulk::Bulk;
use crate::scene::framing::hold_all;
use crate::scene::parts::Parts;
use crate::visibility::view::Raster;

pub(super) struct Steps {
    source: Source,
    series: Series,
    options: LoadOptions,
    loader: Loader,
    view_options: ViewOptions,
    extents: Vec<Extent>,
    /// The first step had these parts and this cutaway.
    first: (Parts, Cutaway),
    /// These warnings have been reported, and most steps would repeat them.
    reported: HashSet<String>,
}

impl Steps {
    /// Reads every step once for its extent and its range. `report` gets each one's number and the count.
    pub fn survey(
        source: &Source,
        viewing: &ViewFlags,
        first: &Scene,
        report: impl Fn(usize, usize),
    ) -> Result<Self, Diagnostic> {
        let options = input::options(&viewing.reading)?;
        let mut steps = Self {
            series: formats::list_series(
                formats::list_of(source, &options).unwrap_or(source),
                &options,
            )?,
            source: source.clone(),
            options,
            loader: Loader::default(),
            view_options: viewing.view_options(),
            extents: Vec::new(),
            first: Default::default(),
            reported: first.warnings.iter().map(|warning| warning.message.clone()).collect(),
        };
        let frames_strays = steps.view_options.placement_in(first)?.fit == Some(Fit::All);
        let mut field = steps.view_options.field.clone();
        if let (FieldChoice::Default, Some(name)) = (&field.field, &first.default_field) {
            field.field = FieldChoice::Named(name.clone());
        }
        let mut range = FieldRange::default();
        for index in 0..steps.count() {
            report(index + 1, steps.count());
            let scene = if index == 0 { first.clone() } else { steps.load(index)? };
            let bulk = if frames_strays { None } else { Bulk::of(&scene, scene.drawn_bounds()) };
            steps.extents.extend(scene.extent(bulk));
            // A linear scale takes any values, and the first frame reports a field that is missing.
            let linear = FieldOptions { is_logarithmic: false, ..field.clone() };
            if let Ok(Some(coloring)) =
                FieldColoring::new(&scene, &linear, &StatisticsCache::default())
            {
                range.add(&coloring, field.is_logarithmic);
            }
        }
        steps.view_options.field = FieldOptions { range: field.range.or(range.ends()), ..field };
        Ok(steps)
    }

    pub fn count(&self) -> usize {
        self.series.steps.len()
    }

    pub fn has_legend(&self) -> bool {
        !self.view_options.field.hides_legend
    }

    pub fn first_frame(
        &mut self,
        scene: Scene,
        files: Vec<PathBuf>,
        raster: Raster,
        settings: Settings,
    ) -> Result<RenderInput, CommandError> {
        let mut input = RenderInput::of(scene, files, &self.view_options, raster, settings)?;
        let placement = self.view_options.placement_in(&input.mesh.scene)?;
        input.camera = hold_all(&self.extents, input.camera, placement, raster.aspect());
        self.first = (input.mesh.scene.parts.clone(), input.mesh.cutaway.clone());
        Ok(input)
    }

    /// Makes a step's mesh, cut by the first one's plane and less its hidden parts.
    pub fn mesh(&mut self, index: usize) -> Result<Mesh, Diagnostic> {
        let whole = Mesh::new(Arc::new(self.load(index)?), self.view_options.fill);
        let mesh = whole.with_field(&self.view_options.field).unwrap_or_else(|error| {
            self.warn(&error);
            whole.without_field()
        });
        let (parts, Cutaway { hidden_parts, .. }) = &self.first;
        let cutaway = Cutaway {
            hidden_parts: mesh.scene.parts.carry_over(parts, hidden_parts),
            ..self.first.1.clone()
        };
        Ok(mesh.cut_if_needed(cutaway))
    }

    fn load(&mut self, index: usize) -> Result<Scene, Diagnostic> {
        let step = &self.series.steps[index];
        let scene =
            self.loader.load_step(&self.source, step, &self.options, &Progress::default()).scene?;
        scene.warnings.iter().for_each(|warning| self.warn(warning));
        Ok(scene)
    }

    fn warn(&mut self, warning: &Diagnostic) {
        if self.reported.insert(warning.message.clone()) {
            output::report(warning);
        }
    }
}

/// This is the range of a field's values over the steps so far.
#[derive(Default)]
struct FieldRange {
    ends: Option<[f64; 2]>,
    /// Some step shows the field on a scale, and not as labels.
    has_scale: bool,
    is_diverging: bool,
}

impl FieldRange {
    fn add(&mut self, coloring: &FieldColoring, is_logarithmic: bool) {
        let statistics = &coloring.statistics;
        let Some([min, max]) = statistics.range else { return };
        let Some(min) = (if is_logarithmic { statistics.min_positive } else { Some(min) }) else {
            return;
        };
        self.ends = Some(self.ends.map_or([min, max], |[low, high]| [low.min(min), high.max(max)]));
        self.has_scale |= is_logarithmic || !coloring.shows_labels();
        self.is_diverging |= coloring.colormap.is_diverging();
    }

    /// A diverging map is centred on zero, as it is for one picture.
    fn ends(&self) -> Option<[f64; 2]> {
        match self.ends? {
            _ if !self.has_scale => None,
            [min, max] if self.is_diverging && min < 0.0 && max > 0.0 => {
                Some([min.min(-max), max.max(-min)])
            }
            ends => Some(ends),
        }
    }
}
