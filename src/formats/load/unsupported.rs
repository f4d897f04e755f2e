//! Formats that facetty does not read, and what a user can do about each. A row in the table of
//! formats overrules an entry here.

const FROM_CAD: &str = "export it as STL or 3MF";
const FROM_MODELLER: &str = "export it as glTF or OBJ";
const UNPACK: &str = "unpack it first";
const OPEN_MODEL: &str = "open the model that uses it";

pub(super) struct Unsupported {
    what: &'static str,
    advice: &'static str,
    /// The content starts with one of these, after any blanks.
    signatures: &'static [&'static [u8]],
    extensions: &'static [&'static str],
}

const fn unsupported(
    what: &'static str,
    advice: &'static str,
    signatures: &'static [&'static [u8]],
    extensions: &'static [&'static str],
) -> Unsupported {
    Unsupported { what, advice, signatures, extensions }
}

const WEB_PAGE: Unsupported = unsupported("a web page", "download the raw file instead", &[], &[]);

const UNSUPPORTED: &[Unsupported] = &[
    unsupported(
        "a Git LFS pointer",
        "fetch the model with `git lfs pull`",
        &[b"version https://git-lfs"],
        &[],
    ),
    unsupported("an FBX file", FROM_MODELLER, &[b"Kaydara FBX", b"; FBX"], &["fbx"]),
    unsupported(
        "a Blender file",
        FROM_MODELLER,
        &[b"BLENDER-", b"BLENDER_", b"BLENDER1"],
        &["blend"],
    ),
    unsupported("a STEP or IFC file", FROM_CAD, &[b"ISO-10303-21"], &["step", "stp", "ifc"]),
    unsupported("an IGES file", FROM_CAD, &[], &["iges", "igs"]),
    unsupported("a Rhino file", FROM_CAD, &[b"3D Geometry File Format"], &["3dm"]),
    unsupported("an AutoCAD drawing", FROM_CAD, &[b"AC10"], &["dwg", "dxf"]),
    unsupported(
        "a CAD project",
        FROM_CAD,
        &[],
        &["sldprt", "sldasm", "f3d", "fcstd", "ipt", "scad"],
    ),
    unsupported("an AMF file", FROM_CAD, &[], &["amf"]),
    unsupported(
        "a USD file",
        FROM_MODELLER,
        &[b"PXR-USDC", b"#usda"],
        &["usd", "usda", "usdc", "usdz"],
    ),
    unsupported("a VRML or X3D file", FROM_MODELLER, &[b"#VRML", b"#X3D"], &["wrl", "x3d"]),
    unsupported("a COLLADA file", FROM_MODELLER, &[], &["dae"]),
    unsupported("a 3ds Max file", FROM_MODELLER, &[], &["3ds", "max"]),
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

    pub fn message(&self) -> String {
        format!("this is {}, which facetty does not read; {}", self.what, self.advice)
    }
}

pub(super) fn by_content(head: &[u8]) -> Option<&'static Unsupported> {
    let head = head.trim_ascii_start();
    if head.starts_with(b"<") {
        let markup = head[..head.len().min(2048)].to_ascii_lowercase();
        let has = |tag: &[u8]| memchr::memmem::find(&markup, tag).is_some();
        if has(b"<html") || has(b"<!doctype html") || has(b"<head") {
            return Some(&WEB_PAGE);
        }
        let roots: [(&[u8], _); 3] = [(b"<collada", "dae"), (b"<amf", "amf"), (b"<x3d", "x3d")];
        return by_extension(roots.iter().find(|(root, _)| has(root))?.1);
    }
    let matches = |unsupported: &&Unsupported| {
        unsupported.signatures.iter().any(|start| head.starts_with(start))
    };
    UNSUPPORTED.iter().find(matches)
}

pub(super) fn by_extension(extension: &str) -> Option<&'static Unsupported> {
    UNSUPPORTED.iter().find(|unsupported| unsupported.has_extension(extension))
}
