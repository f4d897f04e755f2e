//! Times the built binary on inputs that can take quadratic time or memory, under a cap of 2 GB:
//! `cargo bench --bench growth`. Words after `--` choose the cases whose names hold one of them.
//!
//! Each case runs at its size and at a tenth of it. It needs `sh`, `timeout` and GNU `time`.

use std::error::Error;
use std::f64::consts::TAU;
use std::fs;
use std::path::Path;
use std::process::{Command, ExitCode, Stdio};
use std::time::Instant;

use glam::{DQuat, DVec2, DVec3, dvec3};

type Result<T> = std::result::Result<T, Box<dyn Error>>;

const MAX_SECONDS: f64 = 4.0;
const MAX_RATIO: f64 = 15.0;
const TIMEOUT_SECONDS: u32 = 30;
const CAP_KIB: u32 = 2_000_000;

/// Writes an input of some size into a folder, and gives the name of the file to open.
type Input = fn(&Path, usize) -> Result<&'static str>;

struct Case {
    name: &'static str,
    input: Input,
    size: usize,
    /// The subcommand and its flags.
    command: String,
    /// An ordinary input must finish, and grow slowly. Any other may be refused by a limit.
    is_ordinary: bool,
}

fn cases() -> Vec<Case> {
    let ordinary = |name, input: Input, size, command: &str| Case {
        name,
        input,
        size,
        command: command.into(),
        is_ordinary: true,
    };
    let extreme = |name, input: Input, size, command: &str| Case {
        is_ordinary: false,
        ..ordinary(name, input, size, command)
    };
    let png = |flags: &str| format!("render --size 400x300 -o out.png {flags}");
    let svg = |flags: &str| format!("render --size 400x300 -o out.svg {flags}");
    vec![
        ordinary("cylinder, SVG", cylinder, 2000, &svg("")),
        ordinary("cylinder, hidden-line SVG", cylinder, 20_000, &svg("--shading hidden-line")),
        ordinary("cylinder, section across", cylinder, 20_000, &png("--section z=50%")),
        ordinary("cylinder, section along", cylinder, 20_000, &png("--section x=50%")),
        ordinary("nested cubes, check", nested_cubes, 10_000, "check"),
        ordinary("nested cubes, section", nested_cubes, 10_000, &png("--section z=50%")),
        ordinary("touching cubes, check", touching_cubes, 50_000, "check"),
        ordinary("layers of glass, PNG", glass, 100, &png("")),
        extreme("polygon of spikes, info", spikes, 100_000, "info"),
        extreme("random polygon, info", random_polygon, 10_000, "info"),
        extreme("random polygons of 100 corners, info", random_polygons, 5000, "info"),
        extreme("overlapping cubes, section", overlapping_cubes, 5000, &png("--section z=50%")),
        extreme("lattice of bars, section", lattice, 5000, &png("--section z=50%")),
        extreme("copies of a triangle, scan line", copies, 10_000, &png("--algorithm scanline")),
        extreme("copies of a triangle, painter", copies, 10_000, &png("--algorithm painter")),
        extreme("copies of a triangle, ray casting", copies, 10_000, &png("--algorithm raycast")),
        extreme("copies of a triangle, SVG", copies, 10_000, &svg("")),
        extreme("piercing triangles, painter", piercing, 1000, &png("--algorithm painter")),
        extreme("piercing triangles, SVG", piercing, 1000, &svg("")),
        extreme("scene with a mesh's vertices, info", scene_mesh, 2_000_000, "info"),
        extreme("scene includes, info", includes, 10_000_000, "info"),
        extreme("scene of textured models, info", textured_models, 5, "info --max-texture 1"),
    ]
}

fn main() -> Result<ExitCode> {
    let words = Vec::from_iter(std::env::args().skip(1).filter(|word| !word.starts_with("--")));
    let is_chosen = |case: &Case| words.is_empty() || words.iter().any(|w| case.name.contains(w));
    println!("| Input | Size | Time | Peak memory | Tenfold ratio | Outcome | Goal |");
    println!("| --- | ---: | ---: | ---: | ---: | --- | --- |");
    let mut all_met = true;
    for case in cases().into_iter().filter(is_chosen) {
        let (tenth, whole) = (run(&case, case.size.div_ceil(10))?, run(&case, case.size)?);
        let (Run { seconds, megabytes, outcome }, ratio) = (&whole, whole.seconds / tenth.seconds);
        let (is_allowed, outcome) = match outcome {
            Outcome::Finished => (!case.is_ordinary || ratio < MAX_RATIO, "finished".into()),
            Outcome::Limited { flag } => (!case.is_ordinary, format!("stopped by `{flag}`")),
            Outcome::Failed { reason } => (false, reason.clone()),
        };
        let is_met = is_allowed && *seconds < MAX_SECONDS;
        let (name, size, goal) = (case.name, case.size, if is_met { "met" } else { "MISSED" });
        println!(
            "| {name} | {size} | {seconds:.2} s | {megabytes:.0} MB | {ratio:.1} | {outcome} | {goal} |"
        );
        all_met &= is_met;
    }
    Ok(if all_met { ExitCode::SUCCESS } else { ExitCode::FAILURE })
}

struct Run {
    seconds: f64,
    megabytes: f64,
    outcome: Outcome,
}

enum Outcome {
    Finished,
    /// An error or a warning named the flag that raises a limit.
    Limited {
        flag: String,
    },
    Failed {
        reason: String,
    },
}

fn run(case: &Case, size: usize) -> Result<Run> {
    let folder = tempfile::tempdir()?;
    let file = (case.input)(folder.path(), size)?;
    let script =
        format!("ulimit -v {CAP_KIB}; exec time -f %M -o peak timeout {TIMEOUT_SECONDS} \"$@\"");
    let mut command = Command::new("sh");
    command.args(["-c", &script, "sh", env!("CARGO_BIN_EXE_facetty")]);
    command.args(case.command.split_whitespace()).arg(file);
    let start = Instant::now();
    let output = command.current_dir(&folder).stdout(Stdio::null()).output()?;
    let seconds = start.elapsed().as_secs_f64();

    let peak = fs::read_to_string(folder.path().join("peak"))?;
    let kibibytes: f64 = peak.lines().last().ok_or("no peak memory")?.parse()?;
    let errors = String::from_utf8_lossy(&output.stderr);
    let flag = errors.split_whitespace().find(|word| word.starts_with("--max-"));
    let outcome = match (output.status.code(), flag) {
        (Some(0 | 2), Some(flag)) => Outcome::Limited { flag: flag.into() },
        (Some(0), None) => Outcome::Finished,
        (Some(124), _) => Outcome::Failed { reason: "timed out".into() },
        _ => Outcome::Failed {
            reason: format!("{}: {}", output.status, errors.lines().next().unwrap_or_default()),
        },
    };
    Ok(Run { seconds, megabytes: kibibytes * 1024.0 / 1e6, outcome })
}

/// A linear congruential generator with Knuth's constants, so that every run has the same inputs.
#[derive(Default)]
struct Random(u64);

impl Random {
    /// A point in the cube from −1 to 1.
    fn point(&mut self) -> DVec3 {
        DVec3::ZERO.to_array().map(|_| self.number()).into()
    }

    fn number(&mut self) -> f64 {
        self.0 =
            self.0.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        (self.0 >> 11) as f64 / (1u64 << 52) as f64 - 1.0
    }
}

/// The text of an OBJ file.
#[derive(Default)]
struct Obj {
    text: String,
    vertices: usize,
}

impl Obj {
    /// Adds vertices, and faces that count them from 0.
    fn add<F: AsRef<[usize]>>(&mut self, vertices: &[DVec3], faces: impl IntoIterator<Item = F>) {
        self.text
            .extend(vertices.iter().map(|at| format!("v {:.7} {:.7} {:.7}\n", at.x, at.y, at.z)));
        for face in faces {
            let numbers =
                face.as_ref().iter().map(|index| format!(" {}", self.vertices + index + 1));
            self.text += &format!("f{}\n", String::from_iter(numbers));
        }
        self.vertices += vertices.len();
    }

    fn polygon(&mut self, vertices: &[DVec3]) {
        self.add(vertices, [Vec::from_iter(0..vertices.len())]);
    }

    /// The cube from −1 to 1, as `place` moves it. A mirror turns it inward.
    fn cube(&mut self, place: impl Fn(DVec3) -> DVec3) {
        let corner =
            |bits: i32| dvec3((bits & 1).into(), (bits >> 1 & 1).into(), (bits >> 2).into());
        self.add(
            &Vec::from_iter((0..8).map(|bits| place(2.0 * corner(bits) - 1.0))),
            [[1, 3, 7, 5], [0, 4, 6, 2], [2, 6, 7, 3], [0, 1, 5, 4], [4, 5, 7, 6], [0, 2, 3, 1]],
        );
    }
}

/// Writes an OBJ file, to which `add` adds `count` items by their numbers.
fn obj(folder: &Path, count: usize, mut add: impl FnMut(&mut Obj, usize)) -> Result<&'static str> {
    let mut obj = Obj::default();
    (0..count).for_each(|index| add(&mut obj, index));
    fs::write(folder.join("model.obj"), obj.text)?;
    Ok("model.obj")
}

fn on_circle(step: usize, steps: usize) -> DVec2 {
    DVec2::from_angle(TAU * step as f64 / steps as f64)
}

/// Its caps are fans.
fn cylinder(folder: &Path, segments: usize) -> Result<&'static str> {
    let rims =
        (0..segments).flat_map(|step| [-1.0, 1.0].map(|z| on_circle(step, segments).extend(z)));
    let vertices = Vec::from_iter([DVec3::NEG_Z, DVec3::Z].into_iter().chain(rims));
    let faces = (0..segments).flat_map(|step| {
        let [a, b] = [step, (step + 1) % segments].map(|step| 2 + 2 * step);
        [[0, b, a], [1, a + 1, b + 1], [a, b, b + 1], [a, b + 1, a + 1]]
    });
    obj(folder, 1, |obj, _| obj.add(&vertices, faces.clone()))
}

/// Every second one is a cavity.
fn nested_cubes(folder: &Path, count: usize) -> Result<&'static str> {
    obj(folder, count, |obj, index| {
        let half = (count - index) as f64 * if index % 2 == 0 { 1.0 } else { -1.0 };
        obj.cube(|corner| corner * half);
    })
}

/// Each face has its own vertices, so only their order about each edge tells the cubes apart.
fn touching_cubes(folder: &Path, count: usize) -> Result<&'static str> {
    obj(folder, count, |obj, index| {
        let centre =
            2.0 * DVec3::from([index % 20, index / 20 % 20, index / 400].map(|at| at as f64));
        for (axis, sign) in (0..3).flat_map(|axis| [(axis, 1.0), (axis, -1.0)]) {
            let [out, u, v] = [0, 1, 2].map(|turn| DVec3::AXES[(axis + turn) % 3]);
            let square = [u + v * sign, v * sign - u, -u - v * sign, u - v * sign];
            obj.polygon(&square.map(|corner| centre + out * sign + corner));
        }
    })
}

fn glass(folder: &Path, layers: usize) -> Result<&'static str> {
    fs::write(folder.join("glass.mtl"), "newmtl glass\nKd 0.4 0.6 0.9\nd 0.02\n")?;
    obj(folder, layers, |obj, layer| {
        if layer == 0 {
            obj.text += "mtllib glass.mtl\nusemtl glass\n";
        }
        let x = 0.2 * layer as f64 / layers as f64;
        obj.polygon(
            &[[-1.0, -1.0], [1.0, -1.0], [1.0, 1.0], [-1.0, 1.0]].map(|[y, z]| dvec3(x, y, z)),
        );
    })
}

fn spikes(folder: &Path, count: usize) -> Result<&'static str> {
    let corner = |step: usize| (on_circle(step, 2 * count) * [1.0, 0.1][step % 2]).extend(0.0);
    obj(folder, 1, |obj, _| obj.polygon(&Vec::from_iter((0..2 * count).map(corner))))
}

fn scribbles(folder: &Path, count: usize, corners: usize) -> Result<&'static str> {
    let mut random = Random::default();
    obj(folder, count, |obj, z| {
        obj.polygon(&Vec::from_iter((0..corners).map(|_| random.point().with_z(z as f64))));
    })
}

fn random_polygon(folder: &Path, corners: usize) -> Result<&'static str> {
    scribbles(folder, 1, corners)
}

fn random_polygons(folder: &Path, count: usize) -> Result<&'static str> {
    scribbles(folder, count, 100)
}

fn overlapping_cubes(folder: &Path, count: usize) -> Result<&'static str> {
    let mut random = Random::default();
    obj(folder, count, |obj, _| {
        let (centre, turn) = (0.5 * random.point(), DQuat::from_rotation_z(random.number()));
        obj.cube(|corner| centre + turn * corner);
    })
}

/// Every bar along x crosses every bar along y.
fn lattice(folder: &Path, bars: usize) -> Result<&'static str> {
    obj(folder, bars, |obj, bar| {
        let (long, turn) = (bars as f64, DQuat::from_rotation_z(TAU / 4.0 * (bar % 2) as f64));
        let centre = DVec3::Y * (2.0 * bar as f64 - long + 1.0);
        obj.cube(|corner| turn * (centre + corner * dvec3(long, 0.5, 0.5)));
    })
}

fn copies(folder: &Path, count: usize) -> Result<&'static str> {
    obj(folder, count, |obj, _| obj.polygon(&DVec3::AXES))
}

fn piercing(folder: &Path, count: usize) -> Result<&'static str> {
    let mut random = Random::default();
    obj(folder, count, |obj, _| obj.polygon(&[(); 3].map(|()| random.point())))
}

fn scene(folder: &Path, text: &str) -> Result<&'static str> {
    fs::write(folder.join("scene.toml"), text)?;
    Ok("scene.toml")
}

fn include(file: &str) -> String {
    format!("[[object]]\ntype = 'model'\npath = '{file}'\n")
}

fn scene_mesh(folder: &Path, vertices: usize) -> Result<&'static str> {
    let vertex = |index: usize| format!("[{},{},{}],", index % 1000, index / 1000, index % 7);
    let list = String::from_iter((0..vertices).map(vertex));
    scene(
        folder,
        &format!("[[object]]\ntype = 'mesh'\nvertices = [{list}]\nfaces = [[1, 2, 1001]]\n"),
    )
}

/// Each scene includes the last ten times, until there are this many copies of the first.
fn includes(folder: &Path, copies: usize) -> Result<&'static str> {
    let mut text = include(nested_cubes(folder, 1)?);
    for level in 0..copies.ilog10() {
        let file = format!("level-{level}.toml");
        fs::write(folder.join(&file), text)?;
        text = include(&file).repeat(10);
    }
    scene(folder, &text)
}

/// Each model has its own texture, of 0.81 million pixels.
fn textured_models(folder: &Path, count: usize) -> Result<&'static str> {
    const TRIANGLE: &str = "v 0 0 0\nv 1 0 0\nv 0 1 0\nvt 0 0\nvt 1 0\nvt 0 1\nf 1/1 2/2 3/3\n";
    let mut text = String::new();
    for model in 0..count {
        let file = |extension: &str| folder.join(format!("{model}.{extension}"));
        image::RgbImage::from_pixel(900, 900, image::Rgb([model as u8, 0, 0])).save(file("png"))?;
        fs::write(file("mtl"), format!("newmtl paint\nmap_Kd {model}.png\n"))?;
        fs::write(file("obj"), format!("mtllib {model}.mtl\nusemtl paint\n{TRIANGLE}"))?;
        text += &include(&format!("{model}.obj"));
    }
    scene(folder, &text)
}
