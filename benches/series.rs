//! This benchmark plays series of about 100,000 cells a step: `cargo bench --bench series [-- SERIES]`.
//!
//! The viewer runs with no flags in a 200×50 terminal. The time line tells which step each frame
//! shows, and θ in the Observer panel when a key has been answered.

#[path = "../tests/support/mod.rs"]
pub mod support;

use std::error::Error;
use std::fs;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::sync::mpsc;
use std::time::{Duration, Instant};

use flate2::Compression;
use flate2::write::ZlibEncoder;
use support::{Pty, RIGHT};

const STEPS: usize = 200;
/// The steps take turns among this many files, each of which is read again every time.
const FILES: usize = 25;
/// A key is pressed after every this many steps.
const STEPS_A_KEY: usize = 20;
/// VTK compresses its arrays in blocks of this size.
const BLOCK: usize = 32 << 10;

type Outcome<T> = Result<T, Box<dyn Error>>;

/// A grid of boxes is cut into cells of one kind.
struct Grid {
    name: &'static str,
    boxes: [usize; 3],
    vtk_type: u8,
    /// The corners of a box are numbered by their bits: 1 for x, 2 for y and 4 for z.
    cells: &'static [&'static [usize]],
    moves: bool,
}

const TETRAHEDRA: Grid = Grid {
    name: "tetrahedra",
    boxes: [26, 26, 26],
    vtk_type: 10,
    cells: &[
        &[0, 1, 3, 7],
        &[0, 3, 2, 7],
        &[0, 2, 6, 7],
        &[0, 6, 4, 7],
        &[0, 4, 5, 7],
        &[0, 5, 1, 7],
    ],
    moves: false,
};
const HEXAHEDRA: Grid = Grid {
    name: "hexahedra",
    boxes: [47, 47, 47],
    vtk_type: 12,
    cells: &[&[0, 1, 3, 2, 4, 5, 7, 6]],
    moves: false,
};
const SHEET: Grid = Grid {
    name: "quadrilaterals",
    boxes: [317, 317, 0],
    vtk_type: 9,
    cells: &[&[0, 1, 3, 2]],
    moves: false,
};
const GRIDS: [Grid; 5] = [
    TETRAHEDRA,
    Grid { name: "moving tetrahedra", moves: true, ..TETRAHEDRA },
    HEXAHEDRA,
    SHEET,
    Grid { name: "moving quadrilaterals", moves: true, ..SHEET },
];

fn main() -> Outcome<()> {
    println!(
        "| series | steps a second | steps not drawn | CPU time a step | key to frame, at most | memory after a quarter, and at the end |"
    );
    println!("| --- | --- | --- | --- | --- | --- |");
    if let Some(path) = std::env::args_os().skip(1).find(|argument| argument != "--bench") {
        println!("| {} | {} |", path.display(), measure(path.as_ref(), "")?);
        return Ok(());
    }
    for grid in GRIDS {
        let folder = tempfile::tempdir()?;
        let (list, count) = (write_series(&grid, folder.path())?, grid.cell_count());
        println!("| {count} {} | {} |", grid.name, measure(&list, "")?);
        if grid.boxes[2] > 0 && !grid.moves {
            println!("| the same, with a section | {} |", measure(&list, "X")?);
        }
    }
    Ok(())
}

/// Reads the number that follows `label` on the screen.
fn number_after(text: &str, label: &str) -> Option<usize> {
    let rest = text.rsplit_once(label)?.1.trim_start();
    rest.split(|c: char| !c.is_ascii_digit()).next()?.parse().ok()
}

fn peak_memory(viewer: &Pty) -> String {
    let status = viewer.id().and_then(|id| fs::read_to_string(format!("/proc/{id}/status")).ok());
    status
        .and_then(|text| number_after(&text, "VmHWM:"))
        .map_or("unknown".into(), |kib| format!("{} MiB", kib >> 10))
}

/// Returns the time that the viewer has run for on all cores, where Linux tells it.
fn cpu_milliseconds(viewer: &Pty) -> Option<f64> {
    const MILLISECONDS_A_TICK: f64 = 10.0;
    let stat = fs::read_to_string(format!("/proc/{}/stat", viewer.id()?)).ok()?;
    let user_and_system = stat.rsplit_once(") ")?.1.split(' ').skip(11).take(2);
    user_and_system.map(|ticks| Some(ticks.parse::<f64>().ok()? * MILLISECONDS_A_TICK)).sum()
}

/// Presses `keys`, and then plays the series once.
fn measure(list: &Path, keys: &str) -> Outcome<String> {
    let (sender, frames) = mpsc::channel();
    let viewer = support::facetty([list])
        .size(200, 50)
        .on_frame(move |screen| _ = sender.send((Instant::now(), screen.contents())))
        .spawn();
    viewer.wait_for_text("Observer");
    viewer.send(keys);
    viewer.wait_for_quiet(Duration::from_millis(500));
    let steps = number_after(&viewer.text(), " of ").ok_or("no time line")?;
    let mut theta = number_after(&viewer.text(), "θ");
    frames.try_iter().for_each(drop);
    let (start, cpu_before) = (Instant::now(), cpu_milliseconds(&viewer));
    viewer.send(" ");
    let (mut shown, mut skipped, mut early_memory) = (1, 0, None);
    let (mut pressed, mut slowest_key) = (None::<Instant>, Duration::ZERO);
    loop {
        let (at, text) = frames.recv_timeout(Duration::from_secs(20))?;
        let seen = number_after(&text, "θ");
        if std::mem::replace(&mut theta, seen) != seen {
            slowest_key =
                slowest_key.max(pressed.take().map_or(Duration::ZERO, |pressed| at - pressed));
        }
        let step = number_after(&text, " step ").ok_or("no time line")?;
        if step == shown {
            continue;
        }
        (skipped, shown) = (skipped + step - shown - 1, step);
        if step % STEPS_A_KEY == 0 && pressed.is_none() {
            pressed = Some(Instant::now());
            viewer.send(RIGHT);
        }
        if step >= steps / 4 {
            early_memory.get_or_insert_with(|| peak_memory(&viewer));
        }
        if step == steps {
            let cpu =
                cpu_milliseconds(&viewer).zip(cpu_before).map(|(after, before)| after - before);
            let cpu =
                cpu.map_or("unknown".into(), |cpu| format!("{:.0} ms", cpu / (steps - 1) as f64));
            return Ok(format!(
                "{:.1} | {skipped} | {cpu} | {} ms | {}, {}",
                (steps - 1 - skipped) as f64 / (at - start).as_secs_f64(),
                slowest_key.as_millis(),
                early_memory.unwrap_or_default(),
                peak_memory(&viewer),
            ));
        }
    }
}

fn write_series(grid: &Grid, folder: &Path) -> Outcome<PathBuf> {
    for file in 0..FILES {
        fs::write(folder.join(format!("{file}.vtu")), grid.vtu(file as f32 / FILES as f32)?)?;
    }
    let entry = |step| format!("<DataSet timestep=\"{step}\" file=\"{}.vtu\"/>\n", step % FILES);
    let entries = String::from_iter((0..STEPS).map(entry));
    let path = folder.join("series.pvd");
    fs::write(
        &path,
        format!("<VTKFile type=\"Collection\"><Collection>\n{entries}</Collection></VTKFile>\n"),
    )?;
    Ok(path)
}

/// Lists the points of a lattice of this size, with x changing fastest.
fn lattice([x, y, z]: [usize; 3]) -> impl Iterator<Item = [usize; 3]> {
    (0..x * y * z).map(move |index| [index % x, index / x % y, index / (x * y)])
}

impl Grid {
    fn cell_count(&self) -> usize {
        self.boxes.iter().map(|&count| count.max(1)).product::<usize>() * self.cells.len()
    }

    /// Makes a compressed file with a travelling wave, a vector on the nodes, and a field on the cells.
    fn vtu(&self, phase: f32) -> Outcome<Vec<u8>> {
        let (nodes, cells) = (self.boxes.map(|count| count + 1), self.cell_count());
        let places = Vec::from_iter(
            lattice(nodes).map(|node| node.map(|at| at as f32 / self.boxes[0] as f32)),
        );
        let wave =
            |[x, y, z]: [f32; 3]| (std::f32::consts::TAU * (x + 0.7 * y + 0.4 * z - phase)).sin();
        let lift = |place| if self.moves { 0.05 * wave(place) } else { 0.0 };
        let node = |[x, y, z]: [usize; 3], corner: usize| {
            x + (corner & 1) + nodes[0] * (y + (corner >> 1 & 1) + nodes[1] * (z + (corner >> 2)))
        };
        let corners = lattice(self.boxes.map(|count| count.max(1))).flat_map(|origin| {
            self.cells.concat().into_iter().map(move |corner| node(origin, corner))
        });
        let floats =
            |values: Vec<f32>| Vec::from_iter(values.into_iter().flat_map(f32::to_le_bytes));
        let integers = |values: Vec<usize>| {
            Vec::from_iter(values.into_iter().flat_map(|value| (value as i64).to_le_bytes()))
        };

        let mut data = Vec::new();
        let mut array = |name: &str,
                         kind: &str,
                         components: usize,
                         bytes: Vec<u8>|
         -> Outcome<String> {
            let offset = data.len();
            data.extend(compressed(&bytes)?);
            Ok(format!(
                r#"<DataArray Name="{name}" type="{kind}" NumberOfComponents="{components}" format="appended" offset="{offset}"/>"#
            ))
        };
        let temperature =
            array("T", "Float32", 1, floats(places.iter().map(|&place| wave(place)).collect()))?;
        let velocity = array(
            "U",
            "Float32",
            3,
            floats(places.iter().flat_map(|&place| [place[1], -place[0], wave(place)]).collect()),
        )?;
        let pressure = array(
            "p",
            "Float32",
            1,
            floats((0..cells).map(|cell| (cell as f32 * 1e-3 + phase).cos()).collect()),
        )?;
        let points = array(
            "Points",
            "Float32",
            3,
            floats(places.iter().flat_map(|&place @ [x, y, z]| [x, y, z + lift(place)]).collect()),
        )?;
        let connectivity = array("connectivity", "Int64", 1, integers(corners.collect()))?;
        let offsets = array(
            "offsets",
            "Int64",
            1,
            integers((1..=cells).map(|cell| cell * self.cells[0].len()).collect()),
        )?;
        let types = array("types", "UInt8", 1, vec![self.vtk_type; cells])?;
        let head = format!(
            r#"<VTKFile type="UnstructuredGrid" version="1.0" byte_order="LittleEndian" header_type="UInt32" compressor="vtkZLibDataCompressor">
<UnstructuredGrid><Piece NumberOfPoints="{}" NumberOfCells="{cells}">
<PointData Scalars="T">{temperature}{velocity}</PointData><CellData>{pressure}</CellData>
<Points>{points}</Points><Cells>{connectivity}{offsets}{types}</Cells>
</Piece></UnstructuredGrid><AppendedData encoding="raw">_"#,
            places.len()
        );
        Ok([head.as_bytes(), &data, b"</AppendedData></VTKFile>\n"].concat())
    }
}

/// The header has the count of blocks, their size, that of the last, and each one's packed size.
fn compressed(bytes: &[u8]) -> Outcome<Vec<u8>> {
    let mut blocks = Vec::new();
    for block in bytes.chunks(BLOCK) {
        let mut encoder = ZlibEncoder::new(Vec::new(), Compression::new(5));
        encoder.write_all(block)?;
        blocks.push(encoder.finish()?);
    }
    let header =
        [blocks.len(), BLOCK, bytes.len() % BLOCK].into_iter().chain(blocks.iter().map(Vec::len));
    Ok(header.flat_map(|size| (size as u32).to_le_bytes()).chain(blocks.concat()).collect())
}
