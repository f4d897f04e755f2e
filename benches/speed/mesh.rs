//! The benchmark's own meshes: read from an OBJ, subdivided, and written for each contender.

use std::fs::File;
use std::io::{self, BufWriter, Write};
use std::path::Path;

use foldhash::HashMap;
use glam::Vec3;

pub struct Mesh {
    pub points: Vec<Vec3>,
    pub triangles: Vec<[u32; 3]>,
}

impl Mesh {
    /// Reads the `v` and `f` lines of a plain OBJ.
    pub fn from_obj(text: &str) -> Option<Self> {
        let (mut points, mut triangles) = (Vec::new(), Vec::new());
        for mut words in text.lines().map(str::split_whitespace) {
            match words.next() {
                Some("v") => {
                    let mut coordinate = || words.next()?.parse().ok();
                    points.push(Vec3::new(coordinate()?, coordinate()?, coordinate()?));
                }
                Some("f") => {
                    let index =
                        |word: &str| word.split('/').next()?.parse::<u32>().ok()?.checked_sub(1);
                    let face = words.map(index).collect::<Option<Vec<_>>>()?;
                    triangles
                        .extend(face.windows(2).skip(1).map(|edge| [face[0], edge[0], edge[1]]));
                }
                _ => {}
            }
        }
        Some(Self { points, triangles })
    }

    /// Each triangle as four, by the midpoints of its edges.
    pub fn subdivided(&self) -> Self {
        let (mut points, mut made) = (self.points.clone(), HashMap::default());
        let mut middle = |a: u32, b: u32| {
            *made.entry((a.min(b), a.max(b))).or_insert_with(|| {
                points.push(points[a as usize].midpoint(points[b as usize]));
                points.len() as u32 - 1
            })
        };
        let quarter = |&[a, b, c]: &[u32; 3]| {
            let (ab, bc, ca) = (middle(a, b), middle(b, c), middle(c, a));
            [[a, ab, ca], [ab, b, bc], [ca, bc, c], [ab, bc, ca]]
        };
        let triangles = self.triangles.iter().flat_map(quarter).collect();
        Self { points, triangles }
    }

    fn corners(&self, triangle: [u32; 3]) -> [Vec3; 3] {
        triangle.map(|point| self.points[point as usize])
    }

    /// The centre of the box about the faces, and the distance from it to the farthest vertex.
    pub fn ball(&self) -> (Vec3, f32) {
        let used = || self.triangles.iter().flat_map(|&triangle| self.corners(triangle));
        let centre = used().fold(Vec3::MAX, Vec3::min).midpoint(used().fold(Vec3::MIN, Vec3::max));
        (centre, used().map(|point| point.distance(centre)).fold(0.0, f32::max))
    }

    pub fn write_obj(&self, path: &Path) -> io::Result<()> {
        let mut out = BufWriter::new(File::create(path)?);
        self.points
            .iter()
            .try_for_each(|Vec3 { x, y, z }| writeln!(out, "v {x:.6} {y:.6} {z:.6}"))?;
        self.triangles
            .iter()
            .try_for_each(|[a, b, c]| writeln!(out, "f {} {} {}", a + 1, b + 1, c + 1))?;
        out.flush()
    }

    pub fn write_stl(&self, path: &Path) -> io::Result<()> {
        let mut out = BufWriter::new(File::create(path)?);
        out.write_all(&[0; 80])?;
        out.write_all(&(self.triangles.len() as u32).to_le_bytes())?;
        for [a, b, c] in self.triangles.iter().map(|&triangle| self.corners(triangle)) {
            write_vectors(&mut out, [(b - a).cross(c - a).normalize_or_zero(), a, b, c])?;
            out.write_all(&[0; 2])?;
        }
        out.flush()
    }

    /// Coloured points on the triangles, in no order. Each triangle gets about as many.
    fn samples(&self, count: usize) -> impl Iterator<Item = (Vec3, [u8; 3])> {
        let (mut state, (centre, radius)) = (1u64, self.ball());
        // Knuth's linear congruential generator gives every run the same cloud.
        let mut random = move || {
            state = state
                .wrapping_mul(6_364_136_223_846_793_005)
                .wrapping_add(1_442_695_040_888_963_407);
            (state >> 40) as f32 / (1 << 24) as f32
        };
        (0..count).map(move |_| {
            let triangle = (f64::from(random()) * self.triangles.len() as f64) as usize;
            let ([a, b, c], u, v) = (self.corners(self.triangles[triangle]), random(), random());
            let (u, v) = if u + v > 1.0 { (1.0 - u, 1.0 - v) } else { (u, v) };
            let position = a + (b - a) * u + (c - a) * v;
            (
                position,
                ((position - centre) / radius * 110.0 + 140.0).to_array().map(|level| level as u8),
            )
        })
    }

    pub fn write_cloud(&self, count: usize, path: &Path) -> io::Result<()> {
        let mut out = BufWriter::new(File::create(path)?);
        writeln!(out, "ply\nformat binary_little_endian 1.0\nelement vertex {count}")?;
        for property in ["float x", "float y", "float z", "uchar red", "uchar green", "uchar blue"]
        {
            writeln!(out, "property {property}")?;
        }
        writeln!(out, "end_header")?;
        for (position, color) in self.samples(count) {
            write_vectors(&mut out, [position])?;
            out.write_all(&color)?;
        }
        out.flush()
    }

    /// The same cloud as llvmpipe.c reads it.
    pub fn write_cloud_buffers(&self, count: usize, path: &Path) -> io::Result<()> {
        let (mut out, (centre, radius)) = (BufWriter::new(File::create(path)?), self.ball());
        out.write_all([count as u32, 0].map(u32::to_le_bytes).as_flattened())?;
        for (position, color) in self.samples(count) {
            write_vectors(
                &mut out,
                [(position - centre) / radius, Vec3::from(color.map(f32::from)) / 255.0],
            )?;
        }
        out.flush()
    }

    /// As llvmpipe.c reads it.
    pub fn write_buffers(&self, path: &Path) -> io::Result<()> {
        let mut normals = vec![Vec3::ZERO; self.points.len()];
        for &triangle in &self.triangles {
            let [a, b, c] = self.corners(triangle);
            triangle.iter().for_each(|&point| normals[point as usize] += (b - a).cross(c - a));
        }
        let (mut out, (centre, radius)) = (BufWriter::new(File::create(path)?), self.ball());
        [self.points.len(), self.triangles.len()]
            .iter()
            .try_for_each(|&count| out.write_all(&(count as u32).to_le_bytes()))?;
        for (point, normal) in self.points.iter().zip(normals) {
            write_vectors(&mut out, [(*point - centre) / radius, normal.normalize_or_zero()])?;
        }
        self.triangles
            .as_flattened()
            .iter()
            .try_for_each(|index| out.write_all(&index.to_le_bytes()))?;
        out.flush()
    }
}

fn write_vectors<const N: usize>(out: &mut impl Write, vectors: [Vec3; N]) -> io::Result<()> {
    vectors
        .iter()
        .flat_map(Vec3::to_array)
        .try_for_each(|value| out.write_all(&value.to_le_bytes()))
}
