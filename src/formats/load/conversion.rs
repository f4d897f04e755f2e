//! A file that the user has named is read directly, or else through a converter.

use std::io::Write;
use std::path::{Path, PathBuf};
use std::time::Instant;

use glam::{DAffine3, DVec3};

use super::detect::{self, Detected};
use super::openscad_files::OpenscadFiles;
use super::options::LoadOptions;
use super::reading;
use super::unsupported::Unsupported;
use crate::converter::openscad::{self, Definition};
use crate::converter::{self, BuiltIn, Converter, Failure, Isolation, Job, Workspace};
use crate::diagnostic::{Diagnostic, Located};
use crate::formats::context::{Context, Dependencies};
use crate::formats::diagnostics::{Result, diagnostic, quoted, with_prefix};
use crate::formats::file_name;
use crate::formats::format::Format;
use crate::formats::input::source::Source;
use crate::formats::input::{BLOCK, Input};
use crate::scene::Scene;

/// What a converter is given.
struct Original<'a> {
    input: Input<'a>,
    /// A converter can open this file on this machine. Without one it gets a copy of the input.
    local: Option<PathBuf>,
    /// The copy has this path in the workspace.
    name: PathBuf,
    /// The extension is in lower case.
    extension: String,
}

/// What is kept of a source's conversion from one load to the next.
#[derive(Default)]
pub(super) struct History {
    /// The converter said that it read these files, when it last said so.
    dependencies: Vec<PathBuf>,
    last: Option<Converted>,
}

struct Converted {
    scene: Scene,
    files: Dependencies,
    definitions: Vec<Definition>,
}

/// The reading of one source that the user has named.
pub(super) struct Conversion<'c, 'a> {
    pub options: &'c LoadOptions,
    pub context: &'c mut Context<'a>,
    pub history: &'c mut History,
    /// This is told, before a converter starts, of the files that it is known to read.
    pub announce: &'c dyn Fn(&Dependencies),
}

impl Conversion<'_, '_> {
    /// This is for one of several files, so that a save to another does not run its built-in converter again. The
    /// user's command is always run, since it may read anything.
    pub fn read_or_reuse(&mut self, source: &Source) -> Result<Scene> {
        let takes_parameters = file_name::extension(&source.name()) == openscad::EXTENSION;
        let definitions =
            if takes_parameters { self.options.all_definitions() } else { Vec::new() };
        if let Some(last) = &self.history.last
            && last.definitions == definitions
            && last.files.iter().all(|(path, stamp)| self.context.watch(path) == stamp)
        {
            return Ok(last.scene.clone());
        }
        let mut scene = self.read(source)?;
        if scene.converter.is_some() && self.options.command_for(source).is_none() {
            scene.warnings.extend(self.context.take_warnings());
            let files = self.context.files().clone();
            self.history.last = Some(Converted { scene: scene.clone(), files, definitions });
        }
        Ok(scene)
    }

    pub fn read(&mut self, source: &Source) -> Result<Scene> {
        let input = reading::open(source, self.context)?;
        let local =
            if self.context.is_remote() { None } else { self.context.path().map(PathBuf::from) };
        let name = match source.path() {
            // A remote path may start at the home folder, and its includes lead above that.
            Some(path) if self.context.is_remote() => {
                self.context.real_path().unwrap_or(path.into())
            }
            Some(path) => path.into(),
            None => "stdin".into(),
        };
        let extension = file_name::extension(&source.name());
        let mut original = Original { input, local, name, extension };
        let Some(template) = self.options.command_for(source) else {
            return self.read_detected(original, self.options.format);
        };
        let converter = Converter::of_command(template)
            .map_err(|reason| diagnostic(format!("the converter is missing: {reason}")))?;
        let scene = self.convert(&converter, &mut original)?;
        scene.ok_or_else(|| self.explain(&converter, &Failure::NotInstalled))
    }

    fn read_detected(&mut self, mut original: Original, format: Option<Format>) -> Result<Scene> {
        let is_packed = original.input.is_gzipped()?;
        match detect::examine(&mut original.input, &original.extension, format)? {
            Detected::Format(format) => reading::read(format, &mut original.input, self.context),
            Detected::Unsupported(kind) => {
                if is_packed {
                    // The copy is unpacked.
                    original.local = None;
                    original.name.set_extension(&original.extension);
                }
                self.by_built_in(kind, original)
            }
        }
    }

    /// The file's name chooses the built-in converter, so that no content ever starts a program.
    fn by_built_in(&mut self, kind: &Unsupported, mut original: Original) -> Result<Scene> {
        let built_ins = converter::built_ins_for(&original.extension);
        let is_convertible = !built_ins.is_empty() && kind.has_extension(&original.extension);
        if !is_convertible || self.options.converters.is_none() {
            return Err(diagnostic(kind.message()));
        }
        if self.options.root.is_some() {
            return Err(diagnostic(kind.needs_converter("--root runs only one that --via names")));
        }
        let definitions = self.options.all_definitions();
        if built_ins.iter().any(|built_in| built_in.takes_parameters)
            && let Some(bad) = definitions.iter().find(|definition| !definition.has_valid_name())
        {
            return Err(diagnostic(format!("--set: {} is no variable's name", quoted(&bad.name))));
        }
        let converters = built_ins.iter().filter_map(|it| Converter::of_built_in(it, &definitions));
        for converter in converters {
            if let Some(scene) = self.convert(&converter, &mut original)? {
                return Ok(scene);
            }
        }
        let programs =
            Vec::from_iter(built_ins.iter().map(|built_in| built_in.install)).join(" or ");
        Err(diagnostic(kind.needs_converter(&format!("install {programs}"))))
    }

    /// Returns `None` if a built-in converter turns out not to be installed.
    fn convert(&mut self, converter: &Converter, original: &mut Original) -> Result<Option<Scene>> {
        let sources = self.watch_sources(original);
        let progress = self.context.progress();
        // This outlasts the workspace, so that whoever quits can wait for the folder's removal.
        let _running = progress.begin_run(&converter.name);
        progress.check()?;
        let cleaner = self.options.converters.as_ref().and_then(|it| it.cleaner.as_deref());
        let mut workspace = Workspace::new(cleaner).map_err(no_temporary_file)?;
        let input = match &original.local {
            Some(path) if converter.isolation() != Isolation::OwnCopy => {
                std::path::absolute(path).map_err(no_temporary_file)?
            }
            _ => self.copy(original, &sources, &workspace)?,
        };
        let (max_bytes, start) = (self.context.limits().data_bytes(), Instant::now());
        let outcome = converter.run(&Job { input: &input, max_bytes, progress }, &mut workspace);
        if !self.context.is_remote() {
            let mut reported = outcome.dependencies;
            reported.retain(|path| !path.starts_with(workspace.folder()));
            self.watch_reported(reported, start);
        }
        let scene = match outcome.model {
            Ok(model) => self.read_output(converter, model, &workspace),
            Err(Failure::NotInstalled) => return Ok(None),
            Err(failure) => Err(self.explain(converter, &failure)),
        };
        let scene = scene.map_err(|error| error.with_output(outcome.messages));
        self.context.forget_output_files();
        let mut scene = scene?;
        outcome.warnings.into_iter().for_each(|line| self.context.warn(diagnostic(line)));
        if let Some(built_in) = converter.built_in {
            set_unit_and_up(&mut scene, built_in);
            if built_in.takes_parameters {
                for definition in self.options.all_definitions() {
                    self.context.warn(sources.warning_for(&definition));
                }
                scene.parameters = sources.parameters_with(self.options);
            }
        }
        Ok(Some(Scene { converter: Some(converter.name.clone()), ..scene }))
    }

    fn watch_sources(&mut self, original: &Original) -> OpenscadFiles {
        let sources = if original.extension == openscad::EXTENSION {
            OpenscadFiles::scan(&original.name, self.context)
        } else {
            OpenscadFiles::default()
        };
        self.history.dependencies.iter().for_each(|path| _ = self.context.watch(path));
        // The original may be another converter's output.
        self.context.forget_output_files();
        (self.announce)(self.context.files());
        sources
    }

    /// A run that broke off may list nothing, and the earlier list then still holds.
    fn watch_reported(&mut self, paths: Vec<PathBuf>, start: Instant) {
        for path in &paths {
            self.context.watch_since(path, start);
        }
        if !paths.is_empty() {
            self.history.dependencies = paths;
        }
    }

    /// Copies the original and the files that it names into the workspace, and returns its path there.
    fn copy(
        &mut self,
        original: &mut Original,
        sources: &OpenscadFiles,
        workspace: &Workspace,
    ) -> Result<PathBuf> {
        for path in &sources.paths {
            copy_input(&mut self.context.open(path)?, path, workspace)?;
        }
        copy_input(&mut original.input, &original.name, workspace)
    }

    fn read_output(
        &mut self,
        converter: &Converter,
        model: PathBuf,
        workspace: &Workspace,
    ) -> Result<Scene> {
        let (limits, progress) = (*self.context.limits(), self.context.progress());
        let mut input = Input::open(&model, limits, progress)?;
        self.context.set_output_folder(workspace.output_folder());
        let scene = match converter.built_in {
            Some(_) => detect::prepare(&mut input, &model.to_string_lossy(), None)
                .and_then(|format| reading::read(format, &mut input, self.context)),
            // A script may write STEP or OpenSCAD, which a built-in converter takes on.
            None => {
                let extension = file_name::extension(&model.to_string_lossy());
                let output = Original { input, local: Some(model.clone()), name: model, extension };
                self.read_detected(output, self.options.format)
            }
        };
        let in_output = |diagnostic| in_output(diagnostic, converter, workspace);
        let mut scene = scene.map_err(in_output)?;
        let warnings = self.context.take_warnings().into_iter().chain(scene.warnings);
        scene.warnings = warnings.map(in_output).collect();
        // Places in the output, and a list of its steps, are of no use once it is gone.
        Ok(Scene { source_map: Default::default(), times: Vec::new(), ..scene })
    }

    fn explain(&self, converter: &Converter, failure: &Failure) -> Diagnostic {
        let outcome = format!("{} {failure}", converter.name);
        if let Failure::TooMuchOutput(bytes) = *failure
            && let Err(refusal) = self.context.limits().check_data(bytes)
        {
            return with_prefix(&outcome, refusal);
        }
        match converter.hint() {
            Some(hint) => diagnostic(format!("{outcome}; {hint}")),
            None => diagnostic(outcome),
        }
    }
}

fn copy_input(input: &mut Input, name: &Path, workspace: &Workspace) -> Result<PathBuf> {
    let (path, mut file) = workspace.create_copy(name).map_err(no_temporary_file)?;
    let (start, mut block) = (input.offset(), Vec::new());
    while input.read(BLOCK, &mut block)? > 0 {
        file.write_all(&block).map_err(no_temporary_file)?;
        block.clear();
    }
    // The next built-in converter may need a copy too.
    input.seek(start);
    Ok(path)
}

fn no_temporary_file(error: std::io::Error) -> Diagnostic {
    diagnostic(format!("no temporary file can be made for the converter: {error}"))
}

/// Says that a reader's error or warning is about the converter's output, and not the user's file.
fn in_output(diagnostic: Diagnostic, converter: &Converter, workspace: &Workspace) -> Diagnostic {
    if !diagnostic.file.is_empty() && !Path::new(&diagnostic.file).starts_with(workspace.folder()) {
        return diagnostic;
    }
    let output = format!("the output of {}", converter.name);
    let prefix = Located(&output, diagnostic.place).to_string();
    with_prefix(&prefix, Diagnostic { file: String::new(), place: None, ..diagnostic })
}

fn set_unit_and_up(scene: &mut Scene, built_in: &BuiltIn) {
    if built_in.scale != 1.0 {
        scene.transform(DAffine3::from_scale(DVec3::splat(built_in.scale)));
    }
    (scene.unit, scene.up) = (built_in.unit.map(String::from), built_in.up);
}
