//! Formats that facetty has no reader for, and what a user can do about each. A row in the table of
//! formats overrules an entry here. One whose extension has a built-in converter is given to that.

use crate::converter;

const FROM_CAD: &str = "export it as STL or 3MF";
const FROM_MODELLER: &str = "export it as glTF or OBJ";
const NAME_COMMAND: &str = "it is run only by a command that --via names, such as \
                            --via 'python3 {in} {out.stl}'";
const UNPACK: &str = "unpack it first";
const OPEN_MODEL: &str = "open the model that uses it";

pub(super) struct Unsupported {
    what: &'static str,
    advice: &'static str,
    /// The content starts with one of these, after any blanks.
    signatures: &'static [&'static [u8]],
    extensions: &'static [&'static str],
    /// Code may have lines that look like any format's, so its extension overrules its content.
    pub is_code: bool,
}

const fn unsupported(
    what: &'static str,
    advice: &'static str,
    signatures: &'static [&'static [u8]],
    extensions: &'static [&'static str],
) -> Unsupported {
    Unsupported { what, advice, signatures, extensions, is_code: false }
}

const WEB_PAGE: Unsupported = unsupported("a web page", "download the raw file instead", &[], &[]);

const UNSUPPORTED: &[Unsupported] = &[
    unsupported(
        "a Git LFS pointer",
        "fetch the model with `git lfs pull`",
        &[b"version https://git-lfs"],
        &[],
    ),
    unsupported(
        "a Blender file",
        FROM_MODELLER,
        &[b"BLENDER-", b"BLENDER_", b"BLENDER1"],
        &["blend"],
    ),
    Unsupported { is_code: true, ..unsupported("an OpenSCAD file", FROM_CAD, &[], &["scad"]) },
    Unsupported {
        is_code: true,
        ..unsupported(
            "a script",
            NAME_COMMAND,
            &[],
            &["py", "js", "mjs", "sh", "rb", "lua", "jl", "geo"],
        )
    },
    unsupported("a STEP file", FROM_CAD, &[b"ISO-10303-21"], &["step", "stp"]),
    unsupported("an IFC file", FROM_MODELLER, &[b"ISO-10303-21"], &["ifc"]),
    unsupported("an IGES file", FROM_CAD, &[], &["iges", "igs"]),
    unsupported("a Rhino file", FROM_CAD, &[b"3D Geometry File Format"], &["3dm"]),
    unsupported("an AutoCAD drawing", FROM_CAD, &[b"AC10"], &["dwg"]),
    unsupported("a DXF drawing", FROM_CAD, &[], &["dxf"]),
    unsupported("a CAD project", FROM_CAD, &[], &["sldprt", "sldasm", "f3d", "fcstd", "ipt"]),
    unsupported("an AMF file", FROM_CAD, &[], &["amf"]),
    unsupported(
        "a USD file",
        FROM_MODELLER,
        &[b"PXR-USDC", b"#usda"],
        &["usd", "usda", "usdc", "usdz"],
    ),
    unsupported("a VRML file", FROM_MODELLER, &[b"#VRML", b"#X3D"], &["wrl", "x3dv"]),
    unsupported("an X3D file", FROM_MODELLER, &[], &["x3d"]),
    unsupported("a COLLADA file", FROM_MODELLER, &[], &["dae", "zae"]),
    unsupported("a 3D Studio file", FROM_MODELLER, &[], &["3ds", "ase"]),
    unsupported("a 3ds Max file", FROM_MODELLER, &[], &["max"]),
    unsupported("a LightWave file", FROM_MODELLER, &[], &["lwo"]),
    unsupported("a game's model", FROM_MODELLER, &[], &["x", "ac", "ms3d", "md2"]),
    unsupported("a SketchUp file", FROM_MODELLER, &[], &["skp"]),
    unsupported("a bare Draco file", FROM_MODELLER, &[b"DRACO"], &["drc"]),
    unsupported("an E57 laser scan", "export it as LAS or PLY", &[b"ASTM-E57"], &["e57"]),
    unsupported(
        "G-code",
        "open the model that it was sliced from",
        &[b"GCDE"],
        &["gcode", "bgcode"],
    ),
    unsupported("a material library", OPEN_MODEL, &[b"newmtl "], &["mtl"]),
    unsupported("an image", OPEN_MODEL, &[b"\x89PNG", b"\xFF\xD8\xFF", b"GIF8"], &[]),
    unsupported(
        "a compressed archive",
        UNPACK,
        &[b"7z\xBC\xAF", b"Rar!", b"\xFD7zXZ", b"BZh9"],
        &["zst", "tar", "tgz"],
    ),
];

impl Unsupported {
    pub fn has_extension(&self, extension: &str) -> bool {
        self.extensions.contains(&extension)
    }

    /// The refusal for a file that no converter may be run on.
    pub fn message(&self) -> String {
        let Self { what, advice, .. } = self;
        match self.extensions.iter().find(|it| !converter::built_ins_for(it).is_empty()) {
            Some(extension) => format!(
                "this is {what}, which is converted only if a command line names it, as \
                 FILE.{extension} or with --via; or else {advice}"
            ),
            None => format!("this is {what}, which facetty does not read; {advice}"),
        }
    }

    pub fn needs_converter(&self, remedy: &str) -> String {
        format!("this is {}, which needs a converter; {remedy}", self.what)
    }
}

pub(super) fn by_content(head: &[u8], extension: &str) -> Option<&'static Unsupported> {
    let head = head.trim_ascii_start();
    if head.starts_with(b"<") {
        let markup = head[..head.len().min(2048)].to_ascii_lowercase();
        let has = |tag: &[u8]| memchr::memmem::find(&markup, tag).is_some();
        let roots: [(&[u8], _); 3] = [(b"<collada", "dae"), (b"<amf", "amf"), (b"<x3d", "x3d")];
        let root = roots.iter().find(|(root, _)| has(root));
        // X3D has a head too.
        if has(b"<html") || has(b"<!doctype html") || has(b"<head") && root.is_none() {
            return Some(&WEB_PAGE);
        }
        return by_extension(root?.1);
    }
    let matches = |unsupported: &&Unsupported| {
        unsupported.signatures.iter().any(|start| head.starts_with(start))
    };
    // Formats may share a signature.
    UNSUPPORTED.iter().filter(matches).min_by_key(|found| !found.has_extension(extension))
}

pub(super) fn by_extension(extension: &str) -> Option<&'static Unsupported> {
    UNSUPPORTED.iter().find(|unsupported| unsupported.has_extension(extension))
}
