//! Binary STL: an 80-byte comment, a count, and 50 bytes for each triangle.

use glam::{DVec3, Vec3};

use super::welder::{WeldedBlock, Welder};
use crate::color::Rgba;
use crate::diagnostic::Place;
use crate::formats::context::Context;
use crate::formats::diagnostics::{Result, diagnostic};
use crate::formats::input::pipeline::parse_blocks;
use crate::formats::input::{BLOCK, Input};
use crate::formats::limits::{extend, reserve};
use crate::scene::attributes::{Array, COLOR, Domain};
use crate::scene::faces::Faces;
use crate::scene::material::Material;
use crate::scene::positions::Positions;
use crate::scene::{Scene, Style};

const HEADER: usize = 84;
const COUNT_OFFSET: usize = 80;
const RECORD: usize = 50;

fn declared_count(head: &[u8]) -> Option<u64> {
    Some(u32::from_le_bytes(*head.get(COUNT_OFFSET..)?.first_chunk()?).into())
}

pub(crate) fn matches_size(head: &[u8], size: u64) -> bool {
    declared_count(head).is_some_and(|count| size == HEADER as u64 + RECORD as u64 * count)
}

/// Whether the first records hold coordinates of a likely size, as other data seldom would.
pub(super) fn looks_binary(head: &[u8]) -> bool {
    let records = head.get(HEADER..).unwrap_or_default().as_chunks().0;
    let sizes = || records.iter().flat_map(triangle).flat_map(|corner| corner.abs().to_array());
    let likely = sizes().filter(|size| (1e-20..1e10).contains(size)).count();
    let unlikely = sizes().filter(|&size| size != 0.0).count() - likely;
    likely > 8 * unlikely
}

#[inline(always)]
fn triangle(record: &[u8; RECORD]) -> [Vec3; 3] {
    let floats = record.as_chunks().0;
    let float = |index: usize| f32::from_le_bytes(floats[index]);
    let corner = |at: usize| Vec3::new(float(at), float(at + 1), float(at + 2));
    [corner(3), corner(6), corner(9)]
}

fn attribute(record: &[u8; RECORD]) -> u16 {
    u16::from_le_bytes([record[RECORD - 2], record[RECORD - 1]])
}

pub(super) fn read(input: &mut Input, context: &mut Context) -> Result<Scene> {
    input.seek(0);
    let count = triangle_count(input, context)?;
    let limits = *context.limits();
    limits.check_triangles(count as u64)?;
    let mut header = Vec::new();
    input.read(HEADER, &mut header)?;

    let mut welder = Welder::default();
    let mut corners = Vec::new();
    let mut attributes = Vec::new();
    // A closed surface has half as many vertices as triangles.
    welder.reserve(count / 2)?;
    reserve(&mut corners, 3 * count)?;
    let mut unread = count;
    parse_blocks(
        || {
            let mut block = Vec::new();
            unread -= input.read(unread.min(BLOCK / RECORD) * RECORD, &mut block)? / RECORD;
            Ok((!block.is_empty()).then_some(block))
        },
        |block| {
            let records = block.as_chunks().0;
            let attributes: Vec<u16> = records.iter().map(attribute).collect();
            Ok((WeldedBlock::of(records.iter().map(triangle)), attributes))
        },
        |(welded, more)| {
            if more.iter().any(|&bits| bits != 0) {
                attributes.resize(corners.len() / 3, 0);
                extend(&mut attributes, &more)?;
            }
            welder.merge(&welded, &mut corners)?;
            limits.check_vertices(welder.positions.len() as u64)
        },
    )?;

    let faces = Faces::from_triangle_corners(corners);
    let mut scene = Scene {
        positions: Positions::from_offsets(DVec3::ZERO, welder.positions),
        faces,
        ..Scene::default()
    };
    scene.source_map.set_from(0, Some(Place::Byte(HEADER as u64)), RECORD as u64);
    apply_colors(&mut scene, &header, attributes);
    Ok(scene)
}

/// The size of the file decides, unless what follows the declared triangles is only padding.
fn triangle_count(input: &mut Input, context: &mut Context) -> Result<usize> {
    let head = input.peek(HEADER + 100 * RECORD)?;
    let Some(declared) = declared_count(&head) else {
        let message = "the file ends inside the 84-byte header of a binary STL";
        return Err(diagnostic(message).at(Place::Byte(input.size())));
    };
    if matches_size(&head, input.size()) {
        return Ok(declared as usize);
    }
    let held = (input.size() - HEADER as u64) / RECORD as u64;
    let mismatch = |outcome: &str| {
        let counts =
            format!("the header counts {declared} triangles, but the file has room for {held}");
        diagnostic(format!("{counts}; {outcome}")).at(Place::Byte(COUNT_OFFSET as u64))
    };
    if !looks_binary(&head) {
        return Err(mismatch("it is damaged, or not STL"));
    }
    let end = HEADER as u64 + declared * RECORD as u64;
    input.seek(end.saturating_sub(HEADER as u64));
    let is_padded = declared > 0 && declared <= held && !looks_binary(&input.peek(head.len())?);
    input.seek(0);
    if is_padded {
        let message = format!("left out {} bytes after the last triangle", input.size() - end);
        context.warn(diagnostic(message).at(Place::Byte(end)));
        return Ok(declared as usize);
    }
    context.warn(mismatch("reading those"));
    Ok(held as usize)
}

/// Two conventions share the attribute bytes. Materialise Magics puts `COLOR=` and the model's
/// colour in the header, has red in the low bits, and clears the top bit for a face's own colour.
/// VisCAM and SolidView have blue in the low bits, and set the top bit.
fn apply_colors(scene: &mut Scene, header: &[u8], mut attributes: Vec<u16>) {
    let overall = memchr::memmem::find(header, b"COLOR=")
        .and_then(|at| header[..COUNT_OFFSET].get(at + 6..)?.first_chunk())
        .map(|&[r, g, b]| Rgba::opaque(r, g, b));
    let color = |bits: u16| {
        let [low, middle, high] = [0, 5, 10].map(|shift| ((bits >> shift & 31) * 255 / 31) as u8);
        match (overall, bits >> 15 == 1) {
            (Some(_), true) => overall,
            (Some(_), false) => Some(Rgba::opaque(low, middle, high)),
            (None, true) => Some(Rgba::opaque(high, middle, low)),
            (None, false) => None,
        }
    };
    let mut uniform = overall;
    if !attributes.is_empty() {
        attributes.resize(scene.faces.len(), 0);
        let first = color(attributes[0]);
        if attributes.iter().any(|&bits| color(bits) != first) {
            return scene.attributes.set(
                COLOR,
                Domain::Face,
                Array::from_iter(attributes.into_iter().map(color)),
            );
        }
        uniform = first;
    }
    // All black is what a writer leaves that knows nothing of colour.
    if let Some(color) = uniform.filter(|color| color.to_array()[..3] != [0; 3]) {
        scene.materials.push(Material::plain(color.to_linear()));
        scene.face_styles.set_from(0, Style { material: Some(0), ..Style::default() });
    }
}
