//! Text STL: `solid`, then for each face `facet`, `outer loop`, its `vertex` lines and their ends.

use glam::DVec3;

use super::welder::{WeldedBlock, Welder};
use crate::diagnostic::{Diagnostic, Place};
use crate::formats::context::Context;
use crate::formats::diagnostics::{Result, SkipCounter, diagnostic};
use crate::formats::input::Input;
use crate::formats::input::pipeline::parse_blocks;
use crate::formats::limits::BYTES_PER_NAME;
use crate::formats::text::{self, Block, Blocks, Scanner};
use crate::scene::{Scene, Style};

pub(super) fn has_facets(head: &[u8]) -> bool {
    memchr::memmem::find(&head.to_ascii_lowercase(), b"outer loop").is_some()
}

/// A facet may straddle two blocks, so a block only lists what it saw.
enum Statement {
    Solid(String),
    Facet(Place),
    Vertices(Place, usize),
    EndFacet,
    EndSolid,
    /// The start of the word `facet`, with nothing after it.
    Fragment(Place),
}

pub(super) fn read(input: &mut Input, context: &mut Context) -> Result<Scene> {
    let limits = *context.limits();
    let mut blocks = Blocks::new(input, 1);
    let mut builder = AsciiBuilder::default();
    parse_blocks(
        || blocks.next(),
        |block| parse(&block),
        |(statements, welded)| {
            builder.add(statements, &welded)?;
            limits.check_items(builder.scene.parts.len(), BYTES_PER_NAME)?;
            limits.check_vertices(builder.welder.positions.len() as u64)?;
            limits.check_triangles(
                (builder.scene.faces.triangle_count()
                    + builder.facet_vertices.len().saturating_sub(2)) as u64,
            )
        },
    )?;
    if let Some(place) = builder.facet {
        return Err(diagnostic("the file ends inside this facet").at(place));
    }
    context.warn(builder.ending.warning());
    context.warn(builder.short.warning("facet", "with fewer than 3 vertices"));
    Ok(Scene { positions: builder.welder.positions.into(), ..builder.scene })
}

fn parse(block: &Block) -> Result<(Vec<Statement>, WeldedBlock<DVec3>)> {
    let mut scanner = block.scanner();
    let mut statements = Vec::new();
    let mut positions: Vec<DVec3> = Vec::new();
    let mut buffer = [0; 16];
    while scanner.find_word() {
        let start = scanner;
        match scanner.keyword(&mut buffer) {
            b"vertex" => {
                positions.push(scanner.vec3()?);
                match statements.last_mut() {
                    Some(Statement::Vertices(_, count)) => *count += 1,
                    _ => statements.push(Statement::Vertices(start.place(), 1)),
                }
            }
            b"facet" => {
                statements.push(Statement::Facet(start.place()));
                skip_normal(&mut scanner);
            }
            b"outer" | b"loop" => {}
            b"endloop" | b"endfacet" => statements.push(Statement::EndFacet),
            b"end" => {
                statements.push(Statement::EndFacet);
                if scanner.keyword(&mut buffer) == b"solid" {
                    statements.push(Statement::EndSolid);
                    skip_end_name(&mut scanner);
                }
            }
            b"solid" => statements.push(Statement::Solid(solid_name(&mut scanner))),
            b"endsolid" => {
                statements.push(Statement::EndSolid);
                skip_end_name(&mut scanner);
            }
            b"f" | b"fa" | b"fac" | b"face" if !{ scanner }.find_word() => {
                statements.push(Statement::Fragment(start.place()))
            }
            b"color" | b"normal" => scanner.next_line(),
            // Writers add remarks after statements and after the last solid, but a word followed
            // by a point is a misspelt vertex.
            _ if { scanner }.vec3().is_ok() => return Err(start.expected("`vertex`")),
            _ => scanner.next_line(),
        }
    }
    Ok((statements, WeldedBlock::of(positions.into_iter().map(|position| [position]))))
}

/// Whatever stands for the normal, up to the loop, which may be on the same line.
fn skip_normal(scanner: &mut Scanner) {
    while scanner.has_word() && !matches!(scanner.unread(), [b'o' | b'O' | b'v' | b'V', ..]) {
        scanner.word();
    }
}

/// The rest of the line, or as far as the next solid where all is on one line.
fn skip_end_name(scanner: &mut Scanner) {
    let (mut ahead, mut next_solid) = (*scanner, None);
    while ahead.has_word() {
        let before = ahead;
        match ahead.keyword(&mut [0; 16]) {
            b"solid" => next_solid = Some(before),
            b"facet" if let Some(next) = next_solid => return *scanner = next,
            _ => {}
        }
    }
    scanner.next_line();
}

/// The rest of the line, or as far as the first facet where all is on one line.
fn solid_name(scanner: &mut Scanner) -> String {
    let line = { *scanner }.phrase();
    match memchr::memmem::find(&line.to_ascii_lowercase(), b"facet normal") {
        Some(end) => {
            scanner.has_word();
            *scanner = Scanner::from_line(&scanner.unread()[end..], scanner.line());
            text::name(&line[..end])
        }
        None => text::name(scanner.phrase()),
    }
}

#[derive(Default)]
struct AsciiBuilder {
    scene: Scene,
    welder: Welder<DVec3>,
    /// The name of a solid that has no face yet.
    pending_name: Option<String>,
    /// Where the open facet began, and its vertices so far.
    facet: Option<Place>,
    facet_vertices: Vec<u32>,
    short: SkipCounter,
    /// How the file would end, if it ended here.
    ending: Ending,
}

#[derive(Default)]
enum Ending {
    #[default]
    Whole,
    AfterFacet(Place),
    InFacet(Place),
}

impl Ending {
    fn warning(self) -> Option<Diagnostic> {
        let (message, place) = match self {
            Self::Whole => return None,
            Self::AfterFacet(place) => {
                ("no `endsolid` follows this facet, so the file may be cut short", place)
            }
            Self::InFacet(place) => {
                ("the file ends in the middle of a facet, so it is cut short", place)
            }
        };
        Some(diagnostic(message).at(place))
    }
}

impl AsciiBuilder {
    fn add(&mut self, statements: Vec<Statement>, welded: &WeldedBlock<DVec3>) -> Result<()> {
        let mut corners = Vec::new();
        self.welder.merge(welded, &mut corners)?;
        let mut corners = corners.into_iter();
        for statement in statements {
            match statement {
                Statement::Vertices(place, count) => {
                    self.facet.get_or_insert(place);
                    self.facet_vertices.extend(corners.by_ref().take(count));
                }
                Statement::EndFacet => self.end_facet(),
                Statement::EndSolid => {
                    self.end_facet();
                    self.ending = Ending::Whole;
                }
                Statement::Fragment(place) => self.ending = Ending::InFacet(place),
                Statement::Facet(place) => {
                    self.end_facet();
                    (self.facet, self.ending) = (Some(place), Ending::AfterFacet(place));
                }
                Statement::Solid(name) => {
                    self.end_facet();
                    self.pending_name = Some(name);
                }
            }
        }
        Ok(())
    }

    fn end_facet(&mut self) {
        let Some(place) = self.facet.take() else { return };
        let scene = &mut self.scene;
        if self.facet_vertices.len() < 3 {
            self.short.add(place);
        } else {
            if let Some(name) = self.pending_name.take() {
                let part = (!name.is_empty()).then(|| scene.parts.add_root(name));
                scene.face_styles.set_from(scene.faces.len(), Style { part, ..Style::default() });
            }
            scene.source_map.record(scene.faces.len(), place);
            scene.faces.push(&self.facet_vertices);
        }
        self.facet_vertices.clear();
    }
}
