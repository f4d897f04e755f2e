//! `facetty check`.

use std::collections::BTreeMap;
use std::io::{self, BufWriter, Write};
use std::path::PathBuf;
use std::process::ExitCode;

use rayon::prelude::*;
use serde_json::json;

use super::error::{CommandResult, ERROR_STATUS};
use super::flags::LoadFlags;
use super::{input, output};
use crate::checks::{Finding, Kind, Report, Search};
use crate::choice::Choice;
use crate::diagnostic::{Diagnostic, Located, Place, printable};
use crate::formats::Source;
use crate::notation;
use crate::progress::Progress;
use crate::scene::Scene;
use crate::visibility::budget::ComparisonLimit;

const FINDINGS_STATUS: u8 = 1;

/// The text lists this many findings of each kind, and counts the rest.
const LISTED: usize = 5;

#[derive(clap::Args)]
#[command(after_help = "\
Exit status: 0 if nothing is found, 1 if anything is, 2 if a file cannot be read.

Examples:
  facetty check part.stl
  facetty check part.stl --also intersecting-faces
  facetty check models --allow concave,open-edge")]
pub(super) struct Args {
    /// Model or scene files, folders of them, or - for standard input
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    /// Leave out these kinds of finding
    #[arg(long, value_name = "KIND,...", value_delimiter = ',')]
    allow: Vec<Kind>,
    /// Look for these kinds too, which are left out by default
    #[arg(long, value_name = "KIND,...", value_delimiter = ',')]
    also: Vec<Kind>,
    /// Most comparisons of overlapping faces in looking for intersections, in millions
    #[arg(long, value_name = "MILLIONS", default_value_t = ComparisonLimit::default().millions)]
    max_comparisons: u64,
    /// Print one JSON object, with every finding
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    reading: LoadFlags,
}

pub(super) fn run(mut args: Args) -> CommandResult {
    args.reading.note_files(&args.files);
    let mut statuses = Vec::new();
    let mut report = ReportWriter::new(args.json);
    for path in &args.files {
        let numbered = input::Numbered::by_flags(&args.reading);
        let sources = match input::sources(std::slice::from_ref(path), &args.reading, numbered) {
            Ok(sources) => sources.into_iter().map(Ok).collect(),
            Err(error) => vec![Err((error.file.clone(), error))],
        };
        for source in sources {
            let checked = source.and_then(|source| {
                Checked::of(&source, &args).map_err(|error| (source.name(), error))
            });
            match checked {
                Ok(checked) => {
                    let is_sound = checked.findings().next().is_none();
                    statuses.push(if is_sound { 0 } else { FINDINGS_STATUS });
                    report.file(&checked)?;
                }
                Err((name, error)) => {
                    statuses.push(ERROR_STATUS);
                    report.failure(&name, &error)?;
                }
            }
        }
    }
    report.finish(&statuses)?;
    Ok(ExitCode::from(statuses.into_iter().max().unwrap_or(0)))
}

struct Checked<'a> {
    scene: Scene,
    report: Report,
    allowed: &'a [Kind],
}

impl<'a> Checked<'a> {
    fn of(source: &Source, args: &'a Args) -> Result<Self, Diagnostic> {
        let (scene, _) = input::load(source, &args.reading)?;
        let kind = &Kind::IntersectingFaces;
        let search = (args.also.contains(kind) && !args.allow.contains(kind))
            .then_some(Search { fill: args.reading.fill, max_comparisons: args.max_comparisons });
        let report = Report::of(&scene, search, &Progress::default())?;
        if let Some(limit) = report.over_limit {
            let stopped = Diagnostic::new(&scene.name, limit.to_string());
            // A search that was cut short must not pass for one that found nothing.
            if report.intersections.is_empty() {
                return Err(stopped);
            }
            output::report(&stopped);
        }
        Ok(Self { scene, report, allowed: &args.allow })
    }

    /// The findings that are not allowed, each with its index in the report.
    fn findings(&self) -> impl Iterator<Item = (usize, &Finding)> {
        let all = self.report.findings.iter().enumerate();
        all.filter(|(_, finding)| !self.allowed.contains(&finding.kind))
    }
}

/// The report is written file by file, so that only one model is in memory at a time.
struct ReportWriter {
    json: bool,
    /// What JSON needs before the next file's entry.
    separator: &'static str,
}

impl ReportWriter {
    fn new(json: bool) -> Self {
        Self { json, separator: "{\"files\":[" }
    }

    /// A closed pipe is ignored, because the exit status must still cover every file.
    fn write(&mut self, body: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> io::Result<()> {
        let mut out = BufWriter::new(io::stdout().lock());
        let separator = if self.json { std::mem::replace(&mut self.separator, ",") } else { "" };
        let written = out.write_all(separator.as_bytes()).and_then(|()| body(&mut out));
        match written.and_then(|()| out.flush()) {
            Err(error) if error.kind() == io::ErrorKind::BrokenPipe => Ok(()),
            other => other,
        }
    }

    fn file(&mut self, checked: &Checked) -> io::Result<()> {
        let write = if self.json { write_json } else { write_text };
        self.write(|out| write(out, checked))
    }

    fn failure(&mut self, name: &str, error: &Diagnostic) -> io::Result<()> {
        output::report(error);
        let text = [&[error.to_string()], &error.output[..]].concat().join("\n");
        let entry = json!({"file": name, "findings": [], "error": text});
        if self.json { self.write(|out| output::write_json(out, &entry)) } else { Ok(()) }
    }

    fn finish(mut self, statuses: &[u8]) -> io::Result<()> {
        self.separator = "]}\n";
        let [flawed, unread] = [FINDINGS_STATUS, ERROR_STATUS]
            .map(|wanted| statuses.iter().filter(|&&status| status == wanted).count());
        let has_total = !self.json && statuses.len() > 1;
        self.write(|out| match has_total {
            true => writeln!(
                out,
                "{} files: {flawed} with findings, {unread} unreadable",
                statuses.len()
            ),
            false => Ok(()),
        })
    }
}

fn write_text(out: &mut dyn Write, checked: &Checked) -> io::Result<()> {
    let Checked { scene, report, allowed } = checked;
    let mut lines = BTreeMap::new();
    let mut list = |kind: Kind, face: usize, message: &dyn Fn() -> String| {
        let count = lines.entry(kind).or_insert(0);
        *count += 1;
        if *count > LISTED {
            return Ok(());
        }
        let file = scene.source_map.file(face).unwrap_or(&scene.name);
        let place = Located(file, scene.source_map.place(face));
        writeln!(out, "{place}: face {}: {}: {}", face + 1, kind.name(), message())
    };
    if !allowed.contains(&Kind::OpenEdge) {
        for hole in &report.holes {
            list(Kind::OpenEdge, hole.face, &|| format!("a hole of {}", hole.describe(scene)))?;
        }
    }
    for place in &report.intersections {
        list(Kind::IntersectingFaces, place.faces[0] as usize, &|| place.describe(scene))?;
    }
    let mut counts = BTreeMap::new();
    for (index, finding) in checked.findings() {
        *counts.entry(finding.kind).or_insert(0) += 1;
        if !report.is_summed_up(index) {
            list(finding.kind, finding.face, &|| finding.message(scene))?;
        }
    }

    let (name, faces) = (printable(&scene.name), notation::counted(scene.faces.len(), "face"));
    if counts.is_empty() {
        write!(out, "{name}: no findings in {faces}")?;
    } else {
        let kinds = counts.iter().map(|(kind, &count)| notation::count(count) + " " + kind.name());
        let total = notation::counted(counts.values().sum(), "finding");
        write!(out, "{name}: {total} in {faces}: {}", Vec::from_iter(kinds).join(", "))?;
    }
    if report.shells.len() > 1 || !report.holes.is_empty() {
        let shells = notation::counted(report.shells.len(), "shell");
        write!(out, "; {shells}, {}", notation::counted(report.holes.len(), "hole"))?;
    }
    if lines.values().any(|&count| count > LISTED) {
        write!(out, " (the first {LISTED} of a kind are listed; --json has them all)")?;
    }
    writeln!(out)
}

#[derive(serde::Serialize)]
struct Entry<'a> {
    kind: &'static str,
    face: usize,
    line: Option<u64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    byte: Option<u64>,
    /// The included file that the line or byte is in.
    #[serde(skip_serializing_if = "Option::is_none")]
    source: Option<&'a str>,
    message: String,
}

impl<'a> Entry<'a> {
    fn new(scene: &'a Scene, finding: &Finding) -> Self {
        let (line, byte) = match scene.source_map.place(finding.face) {
            Some(Place::Line(line)) => (Some(line), None),
            Some(Place::Byte(byte)) => (None, Some(byte)),
            None => (None, None),
        };
        let (kind, source) = (finding.kind.name(), scene.source_map.file(finding.face));
        Self { kind, face: finding.face + 1, line, byte, source, message: finding.message(scene) }
    }
}

fn write_json(out: &mut dyn Write, checked: &Checked) -> io::Result<()> {
    /// Messages are worded in parallel, this many at a time.
    const BATCH: usize = 1 << 14;
    let (scene, findings) = (&checked.scene, Vec::from_iter(checked.findings()));
    write!(out, "{{\"file\":")?;
    output::write_json(out, &scene.name)?;
    write!(out, ",\"findings\":[")?;
    let entries = findings.chunks(BATCH).flat_map(|batch| {
        let word = |&(_, finding)| {
            let mut text = Vec::new();
            output::write_json(&mut text, &Entry::new(scene, finding)).map(|()| text)
        };
        batch.par_iter().map(word).collect::<Vec<_>>()
    });
    for (index, entry) in entries.enumerate() {
        out.write_all(if index == 0 { b"" } else { b"," })?;
        out.write_all(&entry?)?;
    }
    write!(out, "]}}")
}
