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
use crate::checks::{self, Finding, Kind};
use crate::choice::Choice;
use crate::diagnostic::{Diagnostic, Located, Place, printable};
use crate::notation;
use crate::scene::Scene;

const FINDINGS_STATUS: u8 = 1;

/// The text lists this many findings of each kind, and counts the rest.
const LISTED: usize = 5;

#[derive(clap::Args)]
#[command(after_help = "\
Exit status: 0 if nothing is found, 1 if anything is, 2 if a file cannot be read.

Examples:
  facetty check part.stl
  facetty check models --allow concave,open-edge")]
pub(super) struct Args {
    /// Model or scene files, folders of them, or - for standard input
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    /// Leave out these kinds of finding
    #[arg(long, value_name = "KIND,...", value_delimiter = ',')]
    allow: Vec<Kind>,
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
            let loaded = source.and_then(|source| {
                input::load(&source, &args.reading).map_err(|error| (source.name(), error))
            });
            match loaded {
                Ok((scene, _)) => {
                    let mut findings = checks::findings(&scene);
                    findings.retain(|finding| !args.allow.contains(&finding.kind));
                    statuses.push(if findings.is_empty() { 0 } else { FINDINGS_STATUS });
                    report.file(&scene, &findings)?;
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

    fn file(&mut self, scene: &Scene, findings: &[Finding]) -> io::Result<()> {
        let write = if self.json { write_json } else { write_text };
        self.write(|out| write(out, scene, findings))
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

fn write_text(out: &mut dyn Write, scene: &Scene, findings: &[Finding]) -> io::Result<()> {
    let mut counts = BTreeMap::new();
    for finding in findings {
        let count = counts.entry(finding.kind).or_insert(0);
        *count += 1;
        if *count <= LISTED {
            let Finding { kind, face, .. } = *finding;
            let file = scene.source_map.file(face).unwrap_or(&scene.name);
            let place = Located(file, scene.source_map.place(face));
            writeln!(
                out,
                "{place}: face {}: {}: {}",
                face + 1,
                kind.name(),
                finding.message(scene)
            )?;
        }
    }
    let (name, faces) = (printable(&scene.name), notation::counted(scene.faces.len(), "face"));
    if findings.is_empty() {
        return writeln!(out, "{name}: no findings in {faces}");
    }
    let kinds = counts.iter().map(|(kind, &count)| notation::count(count) + " " + kind.name());
    let total = notation::counted(findings.len(), "finding");
    write!(out, "{name}: {total} in {faces}: {}", Vec::from_iter(kinds).join(", "))?;
    if counts.values().any(|&count| count > LISTED) {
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

fn write_json(out: &mut dyn Write, scene: &Scene, findings: &[Finding]) -> io::Result<()> {
    /// Messages are worded in parallel, this many at a time.
    const BATCH: usize = 1 << 14;
    write!(out, "{{\"file\":")?;
    output::write_json(out, &scene.name)?;
    write!(out, ",\"findings\":[")?;
    let entries = findings.chunks(BATCH).flat_map(|batch| {
        let word = |finding| {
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
