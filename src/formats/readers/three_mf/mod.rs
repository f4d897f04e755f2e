//! 3MF, with its materials and production extensions and what slicers add to it.

mod model;
mod package;
mod properties;
mod slicer;
mod xml;

use glam::{DAffine3, Vec4};

use self::model::{Model, Placement};
use self::package::{Package, normalized};
use self::slicer::{Extent, Project, Settings};
use crate::formats::context::Context;
use crate::formats::convert::instancing;
use crate::formats::convert::styles::Parts;
use crate::formats::diagnostics::{Result, fault};
use crate::formats::format::{Evidence, Head};
use crate::scene::attributes::COLOR;
use crate::scene::material::{Lighting, Material};
use crate::scene::runs::Runs;
use crate::scene::{Precision, Scene, Style};

const OUTLINE_COLOR: Vec4 = Vec4::new(0.9, 0.6, 0.1, 1.0);

pub(crate) fn detect(head: &Head) -> Option<Evidence> {
    let is_zip = matches!(head.bytes, [b'P', b'K', 3, 4, ..] | [b'P', b'K', 5, 6, ..]);
    is_zip.then_some(Evidence::Signature)
}

pub(crate) fn read(file: &[u8], context: &mut Context) -> Result<Scene> {
    let mut package = Package::open(file)?;
    let root = root_model(&mut package, context)?;
    let project = Project::read(&mut package, context);
    let mut model = Model::default();
    for color in &project.filaments {
        let material = color.map(|color| Material::plain(color.to_linear()));
        model
            .filaments
            .push(material.map(|material| properties::add(&mut model.materials, material)));
    }
    model.read(&root, &mut package, context)?;
    if model.objects.iter().all(|object| object.mesh.positions.is_empty())
        && package.names().any(|name| name.ends_with(".gcode"))
    {
        return Err(fault(
            "this sliced 3MF holds G-code but no geometry; open the project that it was sliced from",
        ));
    }

    let roots = Vec::from_iter(model.build.iter().map(|item| item.object));
    let mut builder = Builder {
        scene: instancing::scene_for(&model, &roots, context.limits())?,
        materials: std::mem::take(&mut model.materials),
        parts: Parts::default(),
        outline: None,
        model: &model,
        project: &project,
        root: normalized(&root),
        context,
    };
    for &item in &model.build {
        builder.add(item, DAffine3::IDENTITY, &Settings::default())?;
    }
    Ok(Scene {
        unit: Some(model.unit.clone().unwrap_or("millimeter".into())),
        precision: Precision::Single,
        materials: builder.materials,
        parts: builder.parts.names,
        ..builder.scene
    })
}

fn root_model(package: &mut Package, context: &Context) -> Result<String> {
    let mut candidates = Vec::new();
    if let Ok(relationships) = package.text("_rels/.rels", context) {
        // Where they are damaged, the usual name may still do.
        _ = xml::each_tag(&relationships, context.progress(), |tag| {
            if tag.text("Type").is_some_and(|kind| kind.ends_with("/3dmodel")) {
                candidates.extend(tag.text("Target"));
            }
            Ok(())
        });
    }
    candidates.push("3D/3dmodel.model".into());
    candidates.extend(package.names().find(|name| name.ends_with(".model")).map(String::from));
    let root = candidates.into_iter().find(|path| package.has(path));
    root.ok_or_else(|| fault("this is a ZIP archive with no 3MF model in it; unpack it first"))
}

struct Builder<'a, 'context> {
    scene: Scene,
    materials: Vec<Material>,
    parts: Parts,
    outline: Option<u32>,
    model: &'a Model,
    project: &'a Project,
    root: String,
    context: &'a Context<'context>,
}

impl Builder<'_, '_> {
    fn add(&mut self, placement: Placement, parent: DAffine3, outer: &Settings) -> Result<()> {
        let object = &self.model.objects[placement.object];
        let world = parent * placement.transform;
        let sliced = self.project.objects.get(&object.id).filter(|_| object.member == self.root);
        let mut settings =
            Settings { name: object.name.clone(), ..Settings::default() }.within(outer);
        if let Some(sliced) = sliced {
            settings = sliced.settings.within(&settings);
        }
        let volumes = sliced.map_or(&[][..], |sliced| &sliced.volumes);
        if !object.mesh.positions.is_empty() {
            self.add_mesh(&object.mesh, world, &settings, volumes)?;
        }
        for (order, &component) in object.components.iter().enumerate() {
            let id = self.model.objects[component.object].id;
            // Copies of one mesh share an id, so their order is tried first.
            let mut candidates = volumes.get(order).into_iter().chain(volumes);
            let volume = candidates.find(|volume| volume.0 == Extent::Component { id });
            self.add(
                component,
                world,
                &volume.map_or(settings.clone(), |volume| volume.1.within(&settings)),
            )?;
        }
        Ok(())
    }

    fn add_mesh(
        &mut self,
        mesh: &Scene,
        world: DAffine3,
        whole: &Settings,
        volumes: &[(Extent, Settings)],
    ) -> Result<()> {
        let mut finishes = Runs::default();
        let mut start = 0;
        let ranges = volumes.iter().filter_map(|(extent, settings)| match *extent {
            Extent::Triangles { first } if first < mesh.faces.len() => {
                Some((first, settings.within(whole)))
            }
            _ => None,
        });
        let mut ranges = ranges.peekable();
        if ranges.peek().is_none_or(|range| range.0 > 0) {
            finishes.set_from(0, self.finish(whole));
        }
        for (first, settings) in ranges {
            start = first.max(start);
            finishes.set_from(start, self.finish(&settings));
        }

        let mut starts =
            Vec::from_iter(finishes.iter().chain(mesh.face_styles.iter()).map(|run| run.0));
        starts.sort_unstable();
        let mut copy = mesh.clone();
        copy.face_styles = Runs::default();
        for start in starts {
            let (own, mut style) = (mesh.face_styles.get(start).material, finishes.get(start));
            if style.material.is_none() || style.material != self.outline {
                style.material =
                    own.or(style.material.filter(|_| mesh.attribute(COLOR).is_empty()));
            }
            copy.face_styles.set_from(start, style);
        }
        copy.line_styles.set_from(0, finishes.get(0));
        instancing::place(&mut self.scene, copy, world, self.context)
    }

    /// The style of triangles that have no material of their own.
    fn finish(&mut self, settings: &Settings) -> Style {
        let material = if settings.is_modifier {
            let outline =
                Material { lighting: Lighting::Outline, ..Material::plain(OUTLINE_COLOR) };
            Some(*self.outline.get_or_insert_with(|| properties::add(&mut self.materials, outline)))
        } else {
            settings.filament.and_then(|number| *self.model.filaments.get(number - 1)?)
        };
        Style {
            material,
            part: settings.name.as_ref().and_then(|name| self.parts.number(name)),
            fill: None,
        }
    }
}
