//! Files that are no model we can read, and what their owner can do about it.

const FROM_CAD: &str = "export it as STL or 3MF";
const FROM_MODELLER: &str = "export it as glTF or OBJ";
const FROM_SCANNER: &str = "export it as PLY";
const UNPACK: &str = "unpack it first";
const OPEN_MODEL: &str = "open the model that uses it";

struct Foreign {
    what: &'static str,
    advice: &'static str,
    /// How its content starts, after any blanks.
    starts: &'static [&'static [u8]],
    extensions: &'static [&'static str],
}

const fn foreign(
    what: &'static str,
    advice: &'static str,
    starts: &'static [&'static [u8]],
    extensions: &'static [&'static str],
) -> Foreign {
    Foreign { what, advice, starts, extensions }
}

const FOREIGN: &[Foreign] = &[
    foreign(
        "a Git LFS pointer",
        "fetch the model with `git lfs pull`",
        &[b"version https://git-lfs"],
        &[],
    ),
    foreign("an FBX file", FROM_MODELLER, &[b"Kaydara FBX", b"; FBX"], &["fbx"]),
    foreign("a Blender file", FROM_MODELLER, &[b"BLENDER-", b"BLENDER_", b"BLENDER1"], &["blend"]),
    foreign("a STEP or IFC file", FROM_CAD, &[b"ISO-10303-21"], &["step", "stp", "ifc"]),
    foreign("an IGES file", FROM_CAD, &[], &["iges", "igs"]),
    foreign("a Rhino file", FROM_CAD, &[b"3D Geometry File Format"], &["3dm"]),
    foreign("an AutoCAD drawing", FROM_CAD, &[b"AC10"], &["dwg", "dxf"]),
    foreign("a CAD project", FROM_CAD, &[], &["sldprt", "sldasm", "f3d", "fcstd", "ipt", "scad"]),
    foreign("an AMF file", FROM_CAD, &[], &["amf"]),
    foreign(
        "a USD file",
        FROM_MODELLER,
        &[b"PXR-USDC", b"#usda"],
        &["usd", "usda", "usdc", "usdz"],
    ),
    foreign("a VRML or X3D file", FROM_MODELLER, &[b"#VRML", b"#X3D"], &["wrl", "x3d"]),
    foreign("a COLLADA file", FROM_MODELLER, &[], &["dae"]),
    foreign("a 3ds Max file", FROM_MODELLER, &[], &["3ds", "max"]),
    foreign("a SketchUp file", FROM_MODELLER, &[], &["skp"]),
    foreign("a bare Draco file", FROM_MODELLER, &[b"DRACO"], &["drc"]),
    foreign("a VTK file", FROM_SCANNER, &[b"# vtk DataFile"], &["vtk", "vtp", "vtu"]),
    foreign(
        "a laser scan",
        FROM_SCANNER,
        &[b"LASF", b"ASTM-E57", b"# .PCD"],
        &["las", "laz", "e57", "pcd", "xyz", "pts"],
    ),
    foreign("G-code", "open the model that it was sliced from", &[b"GCDE"], &["gcode", "bgcode"]),
    foreign("a material library", OPEN_MODEL, &[b"newmtl "], &["mtl"]),
    foreign("an image", OPEN_MODEL, &[b"\x89PNG", b"\xFF\xD8\xFF", b"GIF8"], &[]),
    foreign(
        "a compressed archive",
        UNPACK,
        &[b"7z\xBC\xAF", b"Rar!", b"\xFD7zXZ", b"BZh9"],
        &["zst", "tar", "tgz"],
    ),
];

impl Foreign {
    fn message(&self) -> String {
        format!("this is {}, which facetty does not read; {}", self.what, self.advice)
    }
}

pub(super) fn by_content(head: &[u8]) -> Option<String> {
    let head = head.trim_ascii_start();
    if head.starts_with(b"<") {
        let markup = head[..head.len().min(2048)].to_ascii_lowercase();
        let has = |tag: &[u8]| memchr::memmem::find(&markup, tag).is_some();
        if has(b"<html") || has(b"<!doctype html") || has(b"<head") {
            return Some("this is a web page, not a model; download the raw file instead".into());
        }
        let roots: [(&[u8], _); 3] = [(b"<collada", "dae"), (b"<amf", "amf"), (b"<x3d", "x3d")];
        return by_extension(roots.iter().find(|(root, _)| has(root))?.1);
    }
    let matches = |foreign: &&Foreign| foreign.starts.iter().any(|start| head.starts_with(start));
    FOREIGN.iter().find(matches).map(Foreign::message)
}

pub(super) fn by_extension(extension: &str) -> Option<String> {
    FOREIGN.iter().find(|foreign| foreign.extensions.contains(&extension)).map(Foreign::message)
}
