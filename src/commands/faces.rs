//! `facetty faces`.

use std::io::{self, Write};

use rayon::prelude::*;
use serde::{Serialize, Serializer};

use super::error::CommandResult;
use super::files::Files;
use super::flags::ViewFlags;
use super::output;
use super::render_input::{self, RenderInput};
use super::values::{self, Size};
use crate::checks::planes::{Columns, Scale, Spacing, denoised_plane};
use crate::choice::Choice;
use crate::notation;
use crate::progress::Progress;
use crate::render::Renderer;
use crate::visibility::face_plane::FacePlane;
use crate::visibility::faces::{FaceCoverage, FaceVisibility, Visibility};

const DIGITS: usize = 6;
/// The decimals of a unit normal.
const DECIMALS: usize = 5;

#[derive(clap::Args)]
pub(super) struct Args {
    #[command(flatten)]
    files: Files,
    /// The picture in which faces are judged, in pixels [default: 800x600]
    #[arg(long, value_name = "WxH", value_parser = values::size)]
    size: Option<Size>,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    viewing: ViewFlags,
}

#[derive(Serialize)]
struct Listing<'a> {
    observer: Observer,
    faces: Table<'a>,
    #[serde(skip_serializing_if = "Option::is_none")]
    order: Option<Vec<u32>>,
}

#[derive(Serialize)]
struct Observer {
    eye: [f64; 3],
    target: [f64; 3],
    rho: f64,
    theta: f64,
    phi: f64,
    #[serde(rename = "frame")]
    basis: [[f64; 3]; 3],
}

#[derive(Serialize)]
struct Row {
    face: usize,
    vertices: Vec<u32>,
    plane: [f64; 4],
    normal: [f64; 3],
    value: f64,
    side: &'static str,
    pixels: usize,
    visibility: &'static str,
}

/// Makes its rows as they are written, so that a million need no memory.
struct Table<'a> {
    input: &'a RenderInput,
    coverages: Vec<FaceCoverage>,
}

impl Table<'_> {
    fn rows(&self) -> impl Iterator<Item = Row> {
        let scene = &self.input.mesh.scene;
        self.coverages.iter().enumerate().map(move |(face, coverage)| {
            let face_plane = FacePlane::of(scene, face, &self.input.camera);
            Row {
                face: face + 1,
                vertices: scene.faces.vertices(face).iter().map(|vertex| vertex + 1).collect(),
                plane: face_plane.plane.coefficients().map(|coefficient| coefficient + 0.0),
                normal: (face_plane.plane.unit_normal() + 0.0).to_array(),
                value: face_plane.value,
                side: face_plane.side.name(),
                pixels: coverage.pixels,
                visibility: coverage.visibility.map_or("", Visibility::name),
            }
        })
    }
}

impl Serialize for Table<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(self.rows())
    }
}

pub(super) fn run(args: Args) -> CommandResult {
    let source = args.files.source(&args.viewing.reading)?;
    let input = RenderInput::open(
        &source,
        &args.viewing,
        render_input::image_raster(args.size),
        args.viewing.settings(),
    )?;
    let RenderInput { mesh, camera, settings, .. } = &input;
    // Faces too small for a pixel are judged by rays.
    mesh.bvh();
    let mut renderer = Renderer::default();
    let report = renderer.draw_visibility(input.spec(), &Progress::default())?;
    output::report_caveat(&mesh.scene, &report);
    let visibility = FaceVisibility {
        mesh,
        view: &input.spec().sample_view(),
        cull: settings.cull,
        buffer: &renderer.buffer,
    };
    let coverages =
        (0..mesh.scene.faces.len()).into_par_iter().map(|face| visibility.classify(face)).collect();
    let listing = Listing {
        observer: Observer {
            eye: camera.eye().to_array(),
            target: camera.target.to_array(),
            rho: camera.rho,
            theta: camera.theta,
            phi: camera.phi,
            basis: camera.basis().map(|axis| axis.to_array()),
        },
        faces: Table { input: &input, coverages },
        order: report.order.map(|order| order.faces.iter().map(|face| face + 1).collect()),
    };
    if args.json {
        output::print_json(&listing)
    } else {
        output::print(|out| write_text(out, &listing))
    }
}

fn write_text(out: &mut dyn Write, listing: &Listing) -> io::Result<()> {
    let Observer { eye, target, rho, theta, phi, .. } = listing.observer;
    let [eye, target] = [eye, target].map(|point| notation::point(point.into(), DIGITS));
    let [rho, theta, phi] = [rho, theta, phi].map(|value| notation::number(value, DIGITS));
    writeln!(out, "observer E = {eye}: rho {rho}, theta {theta}, phi {phi} about {target}\n")?;
    let mesh = &listing.faces.input.mesh;
    let scale = Scale::of(&mesh.scene, mesh.bounds, mesh.framed_bounds());
    let columns = Columns::new(scale, DECIMALS, Spacing::Equation);
    writeln!(
        out,
        "{:>7}  {:<7}  {:<10}  {:>7}  {:>12}  plane ({})",
        "face",
        "side",
        "visibility",
        "pixels",
        "value at E",
        scale.name()
    )?;
    for Row { face, side, visibility, pixels, value, .. } in listing.faces.rows() {
        let outline = Vec::from_iter(mesh.scene.face_positions(face - 1));
        let plane = denoised_plane(&outline, mesh.scene.precision);
        let (value, plane) =
            (notation::number(value * scale.factor(plane), DIGITS), columns.row(plane));
        let plane = plane.trim_end();
        writeln!(out, "{face:>7}  {side:<7}  {visibility:<10}  {pixels:>7}  {value:>12}  {plane}")?;
    }
    if let Some(order) = &listing.order {
        write!(out, "\npainted back to front:")?;
        order.iter().try_for_each(|face| write!(out, " {face}"))?;
        writeln!(out)?;
    }
    Ok(())
}
