//! Gmsh's `.msh`, versions 2.2 and 4.1: sections from `$Name` to `$EndName`, as text or binary.

mod data;
mod elements;
mod groups;
mod mesh;
mod stream;
mod tags;
mod version_2;
mod version_4;

use self::data::{DataKind, Views};
use self::mesh::GmshMesh;
use self::stream::Stream;
use crate::diagnostic::Diagnostic;
use crate::formats::context::Context;
use crate::formats::diagnostics::{Result, diagnostic, quoted, with_place};
use crate::formats::format::{Evidence, Head};
use crate::formats::input::Input;
use crate::formats::volume::{Assembly, Piece};
use crate::notation;
use crate::scene::Scene;

pub(crate) fn detect(head: &Head) -> Option<Evidence> {
    let start = head.bytes.trim_ascii_start();
    let starts_with = |word: &str| {
        start.get(..word.len()).is_some_and(|own| own.eq_ignore_ascii_case(word.as_bytes()))
    };
    ["$MeshFormat", "$Comments", "$NOD"].into_iter().any(starts_with).then_some(Evidence::Signature)
}

pub(crate) fn read(input: &mut Input, context: &mut Context) -> Result<Scene> {
    let mut assembly = Assembly::default();
    let piece = {
        let file = input.rest()?;
        let mut stream = Stream::new(&file);
        let piece = sections(&mut stream, &mut assembly, context);
        piece.map_err(|error| with_place(Some(stream.place()), error))?
    };
    assembly.add(piece, context)?;
    Ok(assembly.finish())
}

#[derive(Clone, Copy)]
enum Version {
    Two,
    Four,
}

fn sections(stream: &mut Stream, assembly: &mut Assembly, context: &mut Context) -> Result<Piece> {
    let (mut mesh, mut views, mut version) = (GmshMesh::default(), Views::default(), None);
    let mut has_elements = false;
    while let Some(name) = stream.start_section()? {
        context.progress().check()?;
        let lower = name.to_ascii_lowercase();
        has_elements |= lower == "elements";
        match (&*lower, version) {
            ("meshformat", _) => version = Some(header(stream)?),
            ("comments", _) => stream.skip_to_end(&name),
            ("nod", _) => return Err(unsupported("1")),
            (_, None) => return Err(diagnostic("expected `$MeshFormat` first")),
            ("physicalnames", _) => mesh.groups.read_names(stream, context)?,
            ("entities", Some(Version::Four)) => {
                version_4::entities(stream, false, &mut mesh, context)?
            }
            ("partitionedentities", Some(Version::Four)) => {
                version_4::entities(stream, true, &mut mesh, context)?
            }
            ("nodes", Some(Version::Two)) => version_2::nodes(stream, false, &mut mesh, context)?,
            ("parametricnodes", Some(Version::Two)) => {
                version_2::nodes(stream, true, &mut mesh, context)?
            }
            ("nodes", Some(Version::Four)) => version_4::nodes(stream, &mut mesh, context)?,
            ("elements", Some(Version::Two)) => version_2::elements(stream, &mut mesh, context)?,
            ("elements", Some(Version::Four)) => version_4::elements(stream, &mut mesh, context)?,
            ("nodedata", _) => views.note(DataKind::Nodes, &name, stream, context)?,
            ("elementdata", _) => views.note(DataKind::Elements, &name, stream, context)?,
            ("elementnodedata", _) => views.note(DataKind::ElementNodes, &name, stream, context)?,
            // These say how the mesh was made, and hold nothing to show.
            ("periodic" | "ghostelements" | "parametrizations" | "interpolationscheme", _) => {
                stream.skip_to_end(&name)
            }
            _ => {
                context.warn(diagnostic(format!(
                    "left out the section {}",
                    quoted(format!("${name}"))
                )));
                stream.skip_to_end(&name);
            }
        }
        stream.end_section(&name)?;
    }
    if !has_elements {
        return Err(diagnostic(
            "the file has no `$Elements`; it may be cut short, or hold only the data of another",
        ));
    }
    let arrays = views.read(&mesh, context)?;
    Ok(mesh.into_piece(arrays, &mut assembly.parts, context))
}

fn unsupported(version: &str) -> Diagnostic {
    diagnostic(format!(
        "this is version {version} of Gmsh's format; `gmsh FILE -save -format msh41 -o NEW.msh` converts it"
    ))
}

fn header(stream: &mut Stream) -> Result<Version> {
    let mut line = stream.as_text();
    let number = line.float("the version")?;
    let (is_binary, size) = (line.integer("the file type")? != 0, line.integer("the data size")?);
    stream.resume_at(line);
    let version = if (2.0..3.0).contains(&number) {
        Version::Two
    } else if (4.1..5.0).contains(&number) {
        Version::Four
    } else {
        return Err(unsupported(&notation::number(number, 3)));
    };
    if is_binary {
        stream.start_binary(size)?;
    }
    Ok(version)
}
