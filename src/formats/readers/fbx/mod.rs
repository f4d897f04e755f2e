//! FBX, text and binary, as the ufbx library parses it.

mod geometry;
mod materials;
mod math;
mod omissions;
mod parse;
mod rigging;

use std::collections::HashMap;
use std::sync::Arc;

use glam::DAffine3;
use ufbx::CoordinateAxis;

use self::materials::Materials;
use self::rigging::RigBuilder;
use crate::camera::Axis;
use crate::formats::context::Context;
use crate::formats::convert::instancing::{self, Hierarchy, InstancedSize};
use crate::formats::convert::parts::PartBuilder;
use crate::formats::convert::styles::restyle;
use crate::formats::diagnostics::{Result, diagnostic, omitted_in_materials, quoted};
use crate::formats::format::{Evidence, Head};
use crate::notation;
use crate::scene::animation::binding::BindShape;
use crate::scene::{Precision, Scene, Style};

pub(crate) fn detect(head: &Head) -> Option<Evidence> {
    if head.bytes.starts_with(b"Kaydara FBX Binary") || head.bytes.starts_with(b"; FBX ") {
        return Some(Evidence::Signature);
    }
    head.any_line(|line| line.unread().starts_with(b"FBXHeaderExtension:"))
}

pub(crate) fn read(bytes: &[u8], context: &mut Context) -> Result<Scene> {
    let file = parse::parse(bytes, context)?;
    omissions::warnings(&file).into_iter().for_each(|warning| context.warn(warning));
    let roots = Vec::from_iter(file.root_node.children.iter().map(|node| index_of(node)));
    let scene = instancing::scene_for(&Nodes(&file), &roots, context.limits())?;
    let mut builder = Builder {
        rig: RigBuilder::new(&file, scene.positions.capacity(), context)?,
        scene,
        materials: Materials::default(),
        parts: PartBuilder::default(),
        shapes: HashMap::new(),
        context,
    };
    for root in &file.root_node.children {
        builder.add_node(root, None)?;
    }
    let Builder { mut scene, rig, materials, parts, .. } = builder;
    scene.bind(rig.finish());
    parts.finish(&mut scene);
    context.warn(omitted_in_materials(&materials.omitted));
    Ok(Scene {
        up: up_axis(file.settings.axes.up, context),
        unit: unit(file.settings.unit_meters),
        // The file has doubles, but modellers keep their vertices in single precision.
        precision: Precision::Single,
        materials: materials.list,
        ..scene
    })
}

fn index_of(node: &ufbx::Node) -> usize {
    node.element.typed_id as usize
}

fn up_axis(up: CoordinateAxis, context: &mut Context) -> Axis {
    use CoordinateAxis::{
        NegativeX, NegativeY, NegativeZ, PositiveX, PositiveY, PositiveZ, Unknown,
    };
    if matches!(up, NegativeX | NegativeY | NegativeZ) {
        context.warn(diagnostic(
            "the file's up axis is a negative one, so the model is shown upside down",
        ));
    }
    match up {
        PositiveX | NegativeX => Axis::X,
        PositiveY | NegativeY | Unknown => Axis::Y,
        PositiveZ | NegativeZ => Axis::Z,
    }
}

/// The name of the unit that is this many metres long.
fn unit(metres: f64) -> Option<String> {
    const NAMED: [(&str, f64); 10] = [
        ("micron", 1e-6),
        ("millimeter", 1e-3),
        ("centimeter", 1e-2),
        ("decimeter", 0.1),
        ("meter", 1.0),
        ("kilometer", 1e3),
        ("inch", 0.0254),
        ("foot", 0.3048),
        ("yard", 0.9144),
        ("mile", 1609.344),
    ];
    match NAMED.iter().find(|(_, length)| (metres / length - 1.0).abs() < 1e-5) {
        Some(&(name, _)) => Some(name.into()),
        None => (metres.is_normal() && metres > 0.0)
            .then(|| format!("({} m)", notation::number(metres, 6))),
    }
}

struct Nodes<'a>(&'a ufbx::Scene);

impl Hierarchy for Nodes<'_> {
    fn node(&self, index: usize) -> Result<(InstancedSize, Vec<usize>)> {
        let node = &self.0.nodes[index];
        let mut size = node.mesh.as_ref().map_or_else(InstancedSize::default, |mesh| {
            let elements = mesh.num_triangles + mesh.num_line_faces;
            InstancedSize::new(mesh.num_vertices as u64, elements as u64)
        });
        for curve in geometry::curves_of(node) {
            let (vertices, lines) = (curve.control_points.len(), curve.point_indices.len());
            size = size.plus(InstancedSize::new(vertices as u64, lines as u64));
        }
        Ok((size, node.children.iter().map(|child| index_of(child)).collect()))
    }

    fn describe(&self, node: usize) -> String {
        format!("node {}", quoted(&*self.0.nodes[node].element.name))
    }
}

struct Builder<'a, 'context> {
    scene: Scene,
    rig: RigBuilder,
    materials: Materials,
    parts: PartBuilder,
    /// The bind shapes by their elements' numbers, for instances to share.
    shapes: HashMap<u32, Arc<BindShape>>,
    context: &'a mut Context<'context>,
}

impl Builder<'_, '_> {
    /// Measuring the hierarchy has checked its depth.
    fn add_node(&mut self, node: &ufbx::Node, outer: Option<u32>) -> Result<()> {
        let part = match outer {
            // The parser adds such a node, to scale a mesh and not its node's children.
            Some(outer) if node.is_scale_helper => outer,
            _ => self.parts.add(outer, Some(&node.element.name), "node", index_of(node)),
        };
        if let Some(mesh) = &node.mesh {
            let materials = Vec::from_iter(
                node.materials
                    .iter()
                    .map(|material| self.materials.number(material, mesh, self.context)),
            );
            let is_textured =
                |&number: &u32| self.materials.list[number as usize].texture.is_some();
            // Beside a texture, vertex colours are mostly masks for a game's shader.
            let shows_colors = !materials.iter().any(is_textured);
            let local = geometry::of_mesh(mesh, &materials, shows_colors)?;
            self.place(local, node, &mesh.element, Some(mesh), part)?;
        }
        for curve in geometry::curves_of(node) {
            self.place(geometry::of_curve(curve), node, &curve.element, None, part)?;
        }
        node.children.iter().try_for_each(|child| self.add_node(child, Some(part)))
    }

    fn place(
        &mut self,
        mut local: Scene,
        node: &ufbx::Node,
        element: &ufbx::Element,
        mesh: Option<&ufbx::Mesh>,
        part: u32,
    ) -> Result<()> {
        if local.positions.is_empty() {
            return Ok(());
        }
        self.parts.fill(part);
        restyle(&mut local, |style| Style { part: Some(part), ..style });
        let mut transform = math::affine(&node.geometry_to_world);
        if self.rig.moves(node) || mesh.is_some_and(rigging::is_deformed) {
            let shape = self
                .shapes
                .entry(element.element_id)
                .or_insert_with(|| Arc::new(rigging::bind_shape(&local, mesh)));
            self.rig.bind(self.scene.positions.len(), shape.clone(), node, mesh, self.context)?;
            transform = DAffine3::IDENTITY;
        }
        instancing::place(&mut self.scene, local, transform, self.context)
    }
}
