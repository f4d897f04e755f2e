//! `facetty info`.

use serde_json::json;

use super::error::CommandResult;
use super::files::Files;
use super::flags::LoadFlags;
use super::{input, output};
use crate::checks::{self, Measures, summary};
use crate::diagnostic::printable;
use crate::fields;
use crate::notation;
use crate::scene::Scene;
use crate::scene::fields::Field;
use crate::scene::parts::{Part, Parts};

#[derive(clap::Args)]
pub(super) struct Args {
    #[command(flatten)]
    files: Files,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    reading: LoadFlags,
}

pub(super) fn run(args: Args) -> CommandResult {
    let (scene, _) = input::load(&args.files.source(&args.reading)?, &args.reading)?;
    let measures = checks::measure(&scene, args.reading.fill);
    if args.json {
        return output::print_json(&as_json(&scene, measures));
    }
    let mut rows = summary::describe(&scene, scene.bounds(), Some(measures));
    if scene.parts.is_nested()
        && let Some(at) = rows.iter().position(|&(label, _)| label == "parts")
    {
        let labels = std::iter::once("parts").chain(std::iter::repeat(""));
        rows.splice(at..=at, labels.zip(tree_as_lines(&scene.parts)));
    }
    output::print_rows(&rows)
}

pub(super) fn as_json(scene: &Scene, measures: Measures) -> serde_json::Value {
    json!({
        "format": scene.format,
        "converter": scene.converter,
        "vertices": scene.positions.len(),
        "faces": scene.faces.len(),
        "triangles": scene.faces.triangle_count(),
        "lines": scene.lines.len(),
        "points": scene.points.len(),
        "cells": scene.cells.count,
        "bounds": scene.bounds().map(|bounds| json!({"min": bounds.min.to_array(), "max": bounds.max.to_array()})),
        "area": measures.area,
        "closed": measures.closed,
        "volume": measures.volume,
        "shells": measures.shells,
        "holes": measures.holes,
        "unit": scene.unit,
        "parts": scene.parts.names(),
        "part_tree": tree_as_json(&scene.parts),
        "fields": scene.fields().iter().map(|field| field_json(scene, field)).collect::<Vec<_>>(),
        "time": scene.shown_time(),
        "times": scene.times,
        "animation": scene.pose.as_ref().map(|pose| &pose.clip),
        "animations": scene.clips().iter().map(|clip| json!({"name": clip.name, "duration": clip.duration})).collect::<Vec<_>>(),
        "views": scene.views.iter().map(|view| &view.name).collect::<Vec<_>>(),
        "warnings": scene.warnings.iter().map(ToString::to_string).collect::<Vec<_>>(),
    })
}

/// A flat list, since JSON readers limit how deeply values may nest.
fn tree_as_json(parts: &Parts) -> Vec<serde_json::Value> {
    let (numbers, parents) = (parts.numbers(), parts.parents());
    let entry = |(index, part): (usize, &Part)| {
        let parent = parents[index].map(|parent| numbers[parent as usize]);
        json!({"name": part.name, "number": numbers[index], "parent": parent})
    };
    parts.iter().enumerate().map(entry).collect()
}

/// Each line has a part's name, indented under its parent's, and its number.
fn tree_as_lines(parts: &Parts) -> Vec<String> {
    const MAX_LINES: usize = 40;
    let line = |(part, number): (&Part, u32)| {
        format!("{}{} ({number})", "  ".repeat(part.depth as usize), printable(&part.name))
    };
    let mut lines = Vec::from_iter(parts.iter().zip(parts.numbers()).take(MAX_LINES).map(line));
    if parts.len() > MAX_LINES {
        let more = notation::count(parts.len() - MAX_LINES);
        lines.push(format!("and {more} more (--json has them all)"));
    }
    lines
}

fn field_json(scene: &Scene, field: &Field) -> serde_json::Value {
    let range = fields::finite_range(scene, field);
    json!({
        "name": field.name,
        "on": field.domain().plural(),
        "components": field.components(),
        "min": range.map(|[min, _]| min),
        "max": range.map(|[_, max]| max),
    })
}
