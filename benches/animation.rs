//! This benchmark plays a skinned model of 100,000 triangles: `cargo bench --bench animation`.
//!
//! The viewer runs in a 200×50 terminal. A frame counts if its time line shows a new time.

#[path = "../tests/support/mod.rs"]
pub mod support;

use std::error::Error;
use std::f32::consts::TAU;
use std::path::Path;
use std::sync::mpsc;
use std::time::{Duration, Instant};

use glam::{Mat4, Quat, Vec3};
use serde_json::{Value, json};

/// The tube has this many quadrilaterals along it and around it.
const ALONG: usize = 500;
const AROUND: usize = 100;
const JOINTS: usize = 32;
const KEYS: usize = 61;
const LENGTH: f32 = 8.0;
const PLAYED: Duration = Duration::from_secs(6);

fn main() -> Result<(), Box<dyn Error>> {
    let folder = tempfile::tempdir()?;
    println!("| normals in the file | flags | frames a second |\n| --- | --- | --- |");
    for (has_normals, flags) in [(true, ""), (true, "--shading smooth"), (false, "")] {
        let (document, buffer) = tube(has_normals);
        std::fs::write(folder.path().join("tube.bin"), buffer)?;
        std::fs::write(folder.path().join("tube.gltf"), document.to_string())?;
        let rate = frame_rate(&folder.path().join("tube.gltf"), flags);
        println!("| {has_normals} | {flags} | {rate:.1} |");
    }
    Ok(())
}

fn frame_rate(model: &Path, flags: &str) -> f64 {
    let (sender, frames) = mpsc::channel();
    let arguments = flags.split_whitespace().map(Path::new).chain([model]);
    let viewer = support::facetty(arguments)
        .size(200, 50)
        .env("COLORTERM", "truecolor")
        .on_frame(move |screen| _ = sender.send(screen.contents_between(48, 150, 48, 200)))
        .spawn();
    viewer.wait_for_text("default pose");
    viewer.send(" ");
    viewer.wait_for_text("t = ");
    frames.try_iter().for_each(drop);
    let start = Instant::now();
    std::thread::sleep(PLAYED);
    let mut times = Vec::from_iter(frames.try_iter());
    times.dedup();
    times.len() as f64 / start.elapsed().as_secs_f64()
}

#[derive(Default)]
struct Buffer {
    bytes: Vec<u8>,
    accessors: Vec<Value>,
}

impl Buffer {
    fn add(
        &mut self,
        component: u32,
        shape: &str,
        count: usize,
        bytes: impl Iterator<Item = u8>,
    ) -> usize {
        let offset = self.bytes.len();
        self.bytes.extend(bytes);
        self.accessors.push(json!({
            "bufferView": 0, "byteOffset": offset, "componentType": component, "type": shape, "count": count,
        }));
        self.accessors.len() - 1
    }

    fn floats<const N: usize>(
        &mut self,
        shape: &str,
        items: impl Iterator<Item = [f32; N]>,
    ) -> usize {
        let items = Vec::from_iter(items);
        self.add(
            5126,
            shape,
            items.len(),
            items.as_flattened().iter().flat_map(|number| number.to_le_bytes()),
        )
    }
}

/// A tube on a chain of joints, four of which influence each vertex. A wave runs along the chain.
fn tube(has_normals: bool) -> (Value, Vec<u8>) {
    let (mut buffer, count) = (Buffer::default(), (ALONG + 1) * AROUND);
    let bone = LENGTH / JOINTS as f32;
    let x = |vertex: usize| (vertex / AROUND) as f32 / ALONG as f32 * LENGTH;
    let outward = |vertex: usize| {
        Quat::from_rotation_x((vertex % AROUND) as f32 / AROUND as f32 * TAU) * Vec3::Y
    };
    let joints = |vertex: usize| {
        [0, 1, 2, 3].map(|next| ((x(vertex) / bone) as usize + next).clamp(1, JOINTS) as u8 - 1)
    };
    // These are the weights of a cubic B-spline.
    let weights = |vertex: usize| {
        let t = (x(vertex) / bone).fract();
        let middle = |t: f32| 4.0 + t * t * (3.0 * t - 6.0);
        [(1.0 - t).powi(3), middle(t), middle(1.0 - t), t.powi(3)].map(|weight| weight / 6.0)
    };
    let mut attributes = json!({
        "POSITION": buffer.floats("VEC3", (0..count).map(|vertex| outward(vertex).with_x(x(vertex)).to_array())),
        "JOINTS_0": buffer.add(5121, "VEC4", count, (0..count).flat_map(joints)),
        "WEIGHTS_0": buffer.floats("VEC4", (0..count).map(weights)),
    });
    if has_normals {
        attributes["NORMAL"] =
            buffer.floats("VEC3", (0..count).map(|vertex| outward(vertex).to_array())).into();
    }
    let corners = (0..ALONG * AROUND).flat_map(|own| {
        let next = own / AROUND * AROUND + (own + 1) % AROUND;
        [own, next, next + AROUND, own, next + AROUND, own + AROUND]
    });
    let indices = buffer.add(
        5125,
        "SCALAR",
        6 * ALONG * AROUND,
        corners.flat_map(|vertex| (vertex as u32).to_le_bytes()),
    );
    let binds = (0..JOINTS)
        .map(|joint| Mat4::from_translation(Vec3::NEG_X * bone * joint as f32).to_cols_array());
    let binds = buffer.floats("MAT4", binds);
    let phase = |key: usize| key as f32 / (KEYS - 1) as f32;
    let times = buffer.floats("SCALAR", (0..KEYS).map(|key| [2.0 * phase(key)]));
    let samplers = Vec::from_iter((0..JOINTS).map(|joint| {
        let angle = |key: usize| 0.1 * (TAU * (phase(key) + joint as f32 / JOINTS as f32)).sin();
        let rotations = (0..KEYS).map(|key| Quat::from_rotation_z(angle(key)).to_array());
        json!({"input": times, "output": buffer.floats("VEC4", rotations)})
    }));
    let channels = (0..JOINTS)
        .map(|joint| json!({"sampler": joint, "target": {"node": joint, "path": "rotation"}}));
    let chain = (1..=JOINTS).map(|child| json!({"translation": [bone, 0, 0], "children": Vec::from_iter(child..JOINTS.min(child + 1))}));
    let document = json!({
        "asset": {"version": "2.0"},
        "nodes": Vec::from_iter(chain.chain([json!({"mesh": 0, "skin": 0})])),
        "meshes": [{"primitives": [{"attributes": attributes, "indices": indices}]}],
        "skins": [{"joints": Vec::from_iter(0..JOINTS), "inverseBindMatrices": binds}],
        "animations": [{"channels": Vec::from_iter(channels), "samplers": samplers}],
        "accessors": buffer.accessors,
        "bufferViews": [{"buffer": 0, "byteLength": buffer.bytes.len()}],
        "buffers": [{"uri": "tube.bin", "byteLength": buffer.bytes.len()}],
    });
    (document, buffer.bytes)
}
