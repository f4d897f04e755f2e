//! One thread loads a model.

use std::path::PathBuf;
use std::sync::Arc;

use super::posing::Moment;
use crate::diagnostic::Diagnostic;
use crate::formats::{self, LoadOptions, Loader, Source, Stamp};
use crate::geometry::fill::FillRule;
use crate::mesh::Mesh;
use crate::progress::Progress;
use crate::scene::Parameter;

/// Keys have moved this parameter away from the value it had.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Adjustment {
    pub from: Parameter,
    pub to: f64,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum LoadReason {
    Opening,
    Saved,
    Adjusted,
}

#[derive(Debug)]
pub(super) struct LoadJob {
    /// The source has this index among the viewer's.
    pub index: usize,
    pub source: Source,
    pub options: LoadOptions,
    pub adjustments: Vec<Adjustment>,
    /// The load fills this with the adjusted parameters that the file no longer has with that value.
    pub outdated: Vec<Parameter>,
    /// The keys have chosen this pose.
    pub moment: Option<Moment>,
    pub fill: FillRule,
    pub reason: LoadReason,
}

pub(super) struct LoadResult {
    pub job: LoadJob,
    pub mesh: Result<Arc<Mesh>, Diagnostic>,
    pub files: Vec<(PathBuf, Stamp)>,
}

impl LoadJob {
    fn drop_outdated(&mut self, saved: &[Parameter]) {
        let outdated =
            self.adjustments.extract_if(.., |adjustment| !saved.contains(&adjustment.from));
        self.outdated = outdated.map(|adjustment| adjustment.from).collect();
    }

    /// A series is not loaded as one file, since its first step may be half written.
    pub fn opens_series(&self) -> bool {
        self.reason == LoadReason::Opening
            && formats::list_of(&self.source, &self.options).is_some()
    }
}

pub(super) fn load(loader: &mut Loader, mut job: LoadJob, progress: &Progress) -> LoadResult {
    let mut as_saved = None;
    if job.reason == LoadReason::Saved {
        // An edit to a parameter in the file wins over an adjustment to it.
        if !job.adjustments.is_empty()
            && let Some(parameters) = Loader::preview_parameters(&job.source, &job.options)
        {
            job.drop_outdated(&parameters);
        } else {
            let loaded = loader.load(&job.source, &job.options, progress);
            if let Ok(scene) = &loaded.scene {
                job.drop_outdated(&scene.parameters);
            }
            as_saved = (job.adjustments.is_empty() || loaded.scene.is_err()).then_some(loaded);
        }
    }
    let loaded = as_saved.unwrap_or_else(|| {
        loader.load(&job.source, &adjusted(&job.options, &job.adjustments), progress)
    });
    let mesh = loaded.scene.map(|scene| {
        let scene = match &job.moment {
            Some(moment) if !scene.rigs.is_empty() => moment.apply(&scene, job.fill),
            _ => scene,
        };
        // The loop frames the clip, and must not wait for this.
        scene.clip_extents();
        Arc::new(Mesh::new(Arc::new(scene), job.fill))
    });
    LoadResult { job, mesh, files: loaded.files }
}

pub(super) fn adjusted(options: &LoadOptions, adjustments: &[Adjustment]) -> LoadOptions {
    let mut options = options.clone();
    for Adjustment { from, to } in adjustments {
        options.parameters.retain(|parameter| parameter.name != from.name);
        options.parameters.push(Parameter { name: from.name.clone(), value: *to });
    }
    options
}
