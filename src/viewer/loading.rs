//! The work of the loader's thread, and of the one that examines a loaded model.

use std::path::PathBuf;
use std::sync::Arc;

use crate::checks::{self, Finding, Measures};
use crate::diagnostic::Diagnostic;
use crate::formats::{LoadOptions, Loader, Source, Stamp};
use crate::geometry::fill::FillRule;
use crate::mesh::Mesh;
use crate::progress::Progress;
use crate::scene::{Parameter, Scene};

/// A parameter that keys have moved away from the value it had.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Nudge {
    pub from: Parameter,
    pub to: f64,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Reason {
    Opening,
    Saved,
    Nudged,
}

#[derive(Debug)]
pub(super) struct LoadJob {
    /// Which of the viewer's sources this is.
    pub index: usize,
    pub source: Source,
    pub options: LoadOptions,
    pub nudges: Vec<Nudge>,
    /// Filled by the load: the nudged parameters that the file no longer has with that value.
    pub outdated: Vec<Parameter>,
    pub fill: FillRule,
    pub reason: Reason,
}

pub(super) struct LoadResult {
    pub job: LoadJob,
    pub mesh: Result<Arc<Mesh>, Diagnostic>,
    pub files: Vec<(PathBuf, Stamp)>,
}

pub(super) fn load(loader: &mut Loader, mut job: LoadJob, progress: &Progress) -> LoadResult {
    let mut as_saved = None;
    if job.reason == Reason::Saved {
        // An edit to a parameter wins over a nudge to it.
        let loaded = loader.load(&job.source, &job.options, progress);
        if let Ok(scene) = &loaded.scene {
            let outdated =
                job.nudges.extract_if(.., |nudge| !scene.parameters.contains(&nudge.from));
            job.outdated = outdated.map(|nudge| nudge.from).collect();
        }
        as_saved = (job.nudges.is_empty() || loaded.scene.is_err()).then_some(loaded);
    }
    let loaded = as_saved
        .unwrap_or_else(|| loader.load(&job.source, &nudged(&job.options, &job.nudges), progress));
    let mesh = loaded.scene.map(|scene| Arc::new(Mesh::new(Arc::new(scene), job.fill)));
    LoadResult { job, mesh, files: loaded.files }
}

pub(super) fn nudged(options: &LoadOptions, nudges: &[Nudge]) -> LoadOptions {
    let mut options = options.clone();
    for Nudge { from, to } in nudges {
        options.parameters.retain(|parameter| parameter.name != from.name);
        options.parameters.push(Parameter { name: from.name.clone(), value: *to });
    }
    options
}

/// What takes a pass over the whole model to know.
pub(super) struct Examination {
    pub scene: Arc<Scene>,
    pub measures: Measures,
    pub findings: Arc<[Finding]>,
}

pub(super) fn examine(scene: Arc<Scene>, fill: FillRule) -> Examination {
    Examination {
        measures: checks::measure(&scene, fill),
        findings: checks::findings(&scene).into(),
        scene,
    }
}
