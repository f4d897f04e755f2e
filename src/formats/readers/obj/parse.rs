//! One block of an OBJ file, parsed with no knowledge of the others.

use glam::{DVec3, Vec2, Vec3};

use super::indices::Indices;
use crate::color::Rgba;
use crate::diagnostic::Place;
use crate::formats::convert::unscaled_colors::{Spelling, UnscaledColors};
use crate::formats::diagnostics::{Result, SkipCounter};
use crate::formats::text::{self, Block, Scanner};
use crate::scene::source_map::SourceMap;

/// A statement that applies to the elements after it.
pub(super) enum StateChange {
    Object(String),
    Group(String),
    Material(String),
    Libraries(String),
}

/// How many faces, line segments and points come before something.
#[derive(Clone, Copy, Default, PartialEq)]
pub(super) struct PrimitiveCounts {
    pub faces: usize,
    pub lines: usize,
    pub points: usize,
}

#[derive(Default)]
pub(super) struct Skipped {
    pub short_faces: SkipCounter,
    pub short_lines: SkipCounter,
    pub free_forms: SkipCounter,
    pub unknown: SkipCounter,
}

#[derive(Default)]
pub(super) struct Chunk {
    pub positions: Vec<DVec3>,
    pub colors: UnscaledColors,
    /// ZBrush's vertex colours, which are listed apart from the vertices.
    pub polypaint: Vec<Rgba>,
    pub uvs: Vec<Vec2>,
    pub normals: Vec<Vec3>,

    pub corners: Indices,
    /// These two stop at the last corner that has one.
    pub corner_uvs: Indices,
    pub corner_normals: Indices,
    pub face_sizes: Vec<u32>,
    pub source_map: SourceMap,
    /// The list has two ends for each segment.
    pub line_ends: Indices,
    pub points: Indices,

    pub changes: Vec<(PrimitiveCounts, Place, StateChange)>,
    pub skipped: Skipped,
}

impl Chunk {
    pub fn parse(block: &Block) -> Result<Self> {
        let mut scanner = block.scanner();
        let mut chunk = Self { polypaint: polypaint(scanner.unread()), ..Self::default() };
        let mut buffer = [0; 16];
        while scanner.find_word() {
            let keyword = match scanner.unread() {
                [b'v' | b'f', b' ', ..] => scanner.take(1),
                _ => scanner.keyword(&mut buffer),
            };
            match keyword {
                b"v" => chunk.vertex(&mut scanner)?,
                b"f" | b"fo" => chunk.face(&mut scanner)?,
                keyword => chunk.statement(keyword, &mut scanner)?,
            }
            while scanner.word().is_some() {}
            scanner.next_line();
        }
        Ok(chunk)
    }

    fn statement(&mut self, keyword: &[u8], scanner: &mut Scanner) -> Result<()> {
        let place = scanner.place();
        match keyword {
            b"vt" => {
                let u = scanner.number("a texture coordinate")?;
                self.uvs.push(Vec2::new(u as f32, scanner.try_number().unwrap_or(0.0) as f32));
            }
            // A normal that is no number still takes its place in the list.
            b"vn" => {
                let normal = scanner.vec3().unwrap_or_default();
                self.normals.push(normal.normalize_or_zero().as_vec3());
            }
            b"l" => {
                let mut previous = corner(scanner)?;
                if !scanner.has_word() {
                    self.skipped.short_lines.add(place);
                }
                while scanner.has_word() {
                    let next = corner(scanner)?;
                    for end in [previous, next] {
                        self.line_ends.push(end.vertex, self.positions.len(), scanner.line());
                    }
                    previous = next;
                }
            }
            b"p" => {
                while scanner.has_word() {
                    self.points.push(corner(scanner)?.vertex, self.positions.len(), scanner.line());
                }
            }
            b"o" => self.change(place, StateChange::Object(text::name(scanner.phrase()))),
            b"g" => self.change(place, StateChange::Group(text::name(scanner.phrase()))),
            b"usemtl" => {
                self.change(place, StateChange::Material(text::decode(scanner.phrase()).into()))
            }
            b"mtllib" => {
                self.change(place, StateChange::Libraries(text::decode(scanner.phrase()).into()))
            }
            b"curv" | b"surf" => self.skipped.free_forms.add(place),
            b"s" | b"vp" | b"mg" | b"cstype" | b"deg" | b"bmat" | b"step" | b"curv2" | b"parm"
            | b"trim" | b"hole" | b"scrv" | b"sp" | b"end" | b"con" | b"bevel" | b"c_interp"
            | b"d_interp" | b"lod" | b"usemap" | b"maplib" | b"shadow_obj" | b"trace_obj"
            | b"ctech" | b"stech" => {}
            _ => self.skipped.unknown.add(place),
        }
        Ok(())
    }

    fn change(&mut self, place: Place, change: StateChange) {
        let counts = PrimitiveCounts {
            faces: self.face_sizes.len(),
            lines: self.line_ends.values.len() / 2,
            points: self.points.values.len(),
        };
        self.changes.push((counts, place, change));
    }

    /// After x, y and z may come a weight, which only curves use, or a colour.
    #[inline(always)]
    fn vertex(&mut self, scanner: &mut Scanner) -> Result<()> {
        let position = scanner.vec3()?;
        if scanner.has_word() {
            let start = *scanner;
            let first = scanner.number("a weight, a colour or the end of the line")?;
            if let (Some(green), Some(blue)) = (scanner.try_number(), scanner.try_number()) {
                let spelling = Spelling::between(&start, scanner);
                let alpha = scanner.try_number().unwrap_or(f64::INFINITY);
                self.colors.set(self.positions.len(), &[first, green, blue, alpha], spelling);
            }
        }
        self.positions.push(position);
        Ok(())
    }

    #[inline(always)]
    fn face(&mut self, scanner: &mut Scanner) -> Result<()> {
        let (first, line) = (self.corners.values.len(), scanner.line());
        while scanner.has_word() {
            let Corner { vertex, uv, normal } = corner(scanner)?;
            if uv != 0 {
                self.corner_uvs.resize(self.corners.values.len());
                self.corner_uvs.push(uv, self.uvs.len(), line);
            }
            if normal != 0 {
                self.corner_normals.resize(self.corners.values.len());
                self.corner_normals.push(normal, self.normals.len(), line);
            }
            self.corners.push(vertex, self.positions.len(), line);
        }
        let size = self.corners.values.len() - first;
        if size < 3 {
            for indices in [&mut self.corners, &mut self.corner_uvs, &mut self.corner_normals] {
                indices.resize(first.min(indices.values.len()));
            }
            self.skipped.short_faces.add(Place::Line(line));
        } else {
            self.source_map.record(self.face_sizes.len(), Place::Line(line));
            self.face_sizes.push(size as u32);
        }
        Ok(())
    }
}

/// The colours in `#MRGB` comments: eight hexadecimal digits a vertex, of which the first two are a mask.
fn polypaint(text: &[u8]) -> Vec<Rgba> {
    const MARK: &[u8] = b"#MRGB ";
    let color = |digits: &[u8]| {
        let [_, r, g, b] =
            u32::from_str_radix(str::from_utf8(digits).ok()?, 16).ok()?.to_be_bytes();
        Some(Rgba::opaque(r, g, b))
    };
    let comments = memchr::memmem::find_iter(text, MARK).map(|at| &text[at + MARK.len()..]);
    comments.flat_map(|digits| digits.chunks_exact(8).map_while(color)).collect()
}

/// Indices as the file has them, where 0 means none.
#[derive(Clone, Copy)]
struct Corner {
    vertex: i64,
    uv: i64,
    normal: i64,
}

/// Reads `v`, `v/vt`, `v//vn` or `v/vt/vn`.
#[inline(always)]
fn corner(scanner: &mut Scanner) -> Result<Corner> {
    scanner.has_word();
    let start = *scanner;
    let mut corner = Corner { vertex: scanner.digits().unwrap_or(0), uv: 0, normal: 0 };
    if scanner.eat(b'/') {
        corner.uv = scanner.digits().unwrap_or(0);
        if scanner.eat(b'/') {
            corner.normal = scanner.digits().unwrap_or(0);
        }
    }
    if corner.vertex == 0 || !scanner.at_word_end() {
        return Err(start.expected("a vertex number, counted from 1"));
    }
    Ok(corner)
}
