//! 3MF, with its materials and production extensions and what slicers add to it.

mod model;
mod namespaces;
mod package;
mod painting;
mod properties;
mod slicer;
mod xml;

use glam::{DAffine3, Vec4};

use self::model::{Instance, Resources};
use self::package::{Package, normalized};
use self::slicer::{Extent, Project, VolumeSettings};
use crate::formats::context::Context;
use crate::formats::convert::instancing;
use crate::formats::convert::parts::PartBuilder;
use crate::formats::diagnostics::{Result, diagnostic};
use crate::formats::format::{Evidence, Head};
use crate::scene::material::{Lighting, Material};
use crate::scene::runs::Runs;
use crate::scene::{Connectivity, Precision, Scene, Style};

const OUTLINE_COLOR: Vec4 = Vec4::new(0.9, 0.6, 0.1, 1.0);

pub(crate) fn detect(head: &Head) -> Option<Evidence> {
    let is_zip = matches!(head.bytes, [b'P', b'K', 3, 4, ..] | [b'P', b'K', 5, 6, ..]);
    is_zip.then_some(Evidence::Signature)
}

pub(crate) fn read(file: &[u8], context: &mut Context) -> Result<Scene> {
    let mut package = Package::open(file)?;
    let root = root_model(&mut package, context)?;
    let project = Project::read(&mut package, context);
    let mut resources = Resources::default();
    for color in &project.filaments {
        let material = color.map(|color| Material::plain(color.to_linear()));
        resources
            .filaments
            .push(material.map(|material| properties::add(&mut resources.materials, material)));
    }
    resources.read(&root, &mut package, context)?;
    if resources.objects.iter().all(|object| object.mesh.positions.is_empty())
        && package.names().any(|name| name.ends_with(".gcode"))
    {
        return Err(diagnostic(
            "this sliced 3MF holds G-code but no geometry; open the project that it was sliced from",
        ));
    }

    for omitted in resources.omissions() {
        context.warn(diagnostic(format!("left out {omitted}")));
    }

    let roots = Vec::from_iter(resources.build.iter().map(|item| item.object));
    let mut builder = Builder {
        scene: instancing::scene_for(&resources, &roots, context.limits())?,
        materials: std::mem::take(&mut resources.materials),
        parts: PartBuilder::default(),
        outline: None,
        resources: &resources,
        project: &project,
        root: normalized(&root),
        context,
    };
    // Placing a mesh takes too much of the stack to recur through a deep hierarchy.
    let items = resources.build.iter().rev();
    let mut pending = Vec::from_iter(items.map(|&item| (item, Ancestry::default())));
    while let Some((instance, above)) = pending.pop() {
        pending.extend(builder.add(instance, &above)?.into_iter().rev());
    }
    if builder.scene.positions.is_empty()
        && let Some(namespace) = resources.unread_extensions.first()
    {
        return Err(diagnostic(format!(
            "nothing to draw without the extension `{namespace}`; export the model as a mesh"
        )));
    }
    builder.parts.finish(&mut builder.scene);
    builder.scene.connectivity.set_from(0, Connectivity::ByIndex);
    Ok(Scene {
        unit: Some(resources.unit.clone().unwrap_or("millimeter".into())),
        precision: Precision::Single,
        materials: builder.materials,
        ..builder.scene
    })
}

fn root_model(package: &mut Package, context: &Context) -> Result<String> {
    let mut candidates = Vec::new();
    if let Ok(relationships) = package.text("_rels/.rels", context) {
        // Where they are damaged, the usual name may still do.
        _ = xml::each_tag(&relationships, context.progress(), &mut |tag| {
            if tag.text("Type").is_some_and(|kind| kind.ends_with("/3dmodel")) {
                candidates.extend(tag.text("Target"));
            }
            Ok(())
        });
    }
    candidates.push("3D/3dmodel.model".into());
    candidates.extend(package.names().find(|name| name.ends_with(".model")).map(String::from));
    let root = candidates.into_iter().find(|path| package.has(path));
    root.ok_or_else(|| diagnostic("this is a ZIP archive with no 3MF model in it; unpack it first"))
}

struct Builder<'a, 'context> {
    scene: Scene,
    materials: Vec<Material>,
    parts: PartBuilder,
    outline: Option<u32>,
    resources: &'a Resources,
    project: &'a Project,
    root: String,
    context: &'a Context<'context>,
}

/// What an object takes from those that it is a component of.
#[derive(Default)]
struct Ancestry {
    world: DAffine3,
    settings: VolumeSettings,
    part: Option<u32>,
}

impl Builder<'_, '_> {
    /// Adds an object's own mesh, and returns its components.
    fn add(&mut self, instance: Instance, above: &Ancestry) -> Result<Vec<(Instance, Ancestry)>> {
        let object = &self.resources.objects[instance.object];
        let world = above.world * instance.transform;
        let sliced =
            if object.member == self.root { self.project.objects.get(&object.id) } else { None };
        let mut settings =
            VolumeSettings { name: object.name.clone(), ..VolumeSettings::default() }
                .within(&above.settings);
        if let Some(sliced) = sliced {
            settings = sliced.settings.within(&settings);
        }
        let part = self.parts.add(
            above.part,
            settings.name.take().as_deref(),
            "object",
            object.id as usize,
        );
        let volumes = sliced.map_or(&[][..], |sliced| &sliced.volumes);
        if !object.mesh.positions.is_empty() {
            self.add_mesh(&object.mesh, world, &settings, volumes, part)?;
        }
        let components = object.components.iter().enumerate().map(|(order, &component)| {
            let id = self.resources.objects[component.object].id;
            // Copies of one mesh share an id, so their order is tried first.
            let mut candidates = volumes.get(order).into_iter().chain(volumes);
            let volume = candidates.find(|volume| volume.0 == Extent::Component { id });
            let settings = volume.map_or(settings.clone(), |volume| volume.1.within(&settings));
            (component, Ancestry { world, settings, part: Some(part) })
        });
        Ok(components.collect())
    }

    fn add_mesh(
        &mut self,
        mesh: &Scene,
        world: DAffine3,
        whole: &VolumeSettings,
        volumes: &[(Extent, VolumeSettings)],
        part: u32,
    ) -> Result<()> {
        let mut default_styles = Runs::default();
        let mut start = 0;
        let ranges = volumes.iter().filter_map(|(extent, settings)| match *extent {
            Extent::Triangles { first } if first < mesh.faces.len() => {
                Some((first, settings.within(whole)))
            }
            _ => None,
        });
        let mut ranges = ranges.peekable();
        if ranges.peek().is_none_or(|range| range.0 > 0) {
            default_styles.set_from(0, self.default_style(whole, part));
        }
        for (number, (first, settings)) in (1..).zip(ranges) {
            let volume = self.parts.add(Some(part), settings.name.as_deref(), "volume", number);
            start = first.max(start);
            default_styles.set_from(start, self.default_style(&settings, volume));
        }

        let mut starts =
            Vec::from_iter(default_styles.iter().chain(mesh.face_styles.iter()).map(|run| run.0));
        starts.sort_unstable();
        let mut copy = mesh.clone();
        copy.face_styles = Runs::default();
        for start in starts {
            let (own, mut style) =
                (mesh.face_styles.get(start).material, default_styles.get(start));
            if style.material.is_none() || style.material != self.outline {
                style.material = own.or(style.material);
            }
            copy.face_styles.set_from(start, style);
        }
        copy.line_styles.set_from(0, default_styles.get(0));
        instancing::place(&mut self.scene, copy, world, self.context)
    }

    /// The style of triangles that have no material of their own.
    fn default_style(&mut self, settings: &VolumeSettings, part: u32) -> Style {
        self.parts.fill_inheriting(part);
        let material = if settings.is_modifier {
            let outline =
                Material { lighting: Lighting::Outline, ..Material::plain(OUTLINE_COLOR) };
            Some(*self.outline.get_or_insert_with(|| properties::add(&mut self.materials, outline)))
        } else {
            // A volume that names no filament is printed in the first.
            self.resources.filaments.get(settings.filament.unwrap_or(1) - 1).copied().flatten()
        };
        Style { material, part: Some(part), fill: None }
    }
}
