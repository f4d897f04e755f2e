//! The XML models in a 3MF package, read into one list of objects.

use std::collections::{BTreeSet, HashMap};

use glam::{DAffine3, Vec2};

use super::namespaces;
use super::package::{Package, normalized};
use super::painting::Painting;
use super::properties::{Appearance, Properties, PropertyIndex};
use super::xml::{self, Tag, each_tag};
use crate::color::Rgba;
use crate::formats::context::Context;
use crate::formats::convert::indices::vertex_index;
use crate::formats::convert::instancing::{Hierarchy, InstancedSize};
use crate::formats::diagnostics::{Result, SkipCounter, diagnostic, in_file, quoted};
use crate::formats::limits::extend_positions;
use crate::formats::text::{self, Scanner};
use crate::scene::attributes::{Array, COLOR, Domain, UV_SETS};
use crate::scene::material::Material;
use crate::scene::{Scene, Style};

/// At most this many omissions of a kind are named.
const MAX_NAMED: usize = 12;

#[derive(Default)]
pub(super) struct Object {
    /// The member of the package that defines it. Ids repeat across members.
    pub member: String,
    pub id: u32,
    pub is_defined: bool,
    pub name: Option<String>,
    pub mesh: Scene,
    /// These arrays move into the mesh once all is read.
    face_colors: Array<Rgba>,
    corner_colors: Array<Rgba>,
    uv_sets: [Array<Vec2>; UV_SETS.len()],
    pub components: Vec<Instance>,
}

#[derive(Clone, Copy)]
pub(super) struct Instance {
    /// An index into [`Resources::objects`].
    pub object: usize,
    pub transform: DAffine3,
}

#[derive(Default)]
pub(super) struct Resources {
    pub unit: Option<String>,
    /// The namespaces of the extensions that the package requires and that are not read.
    pub unread_extensions: BTreeSet<String>,
    pub objects: Vec<Object>,
    pub build: Vec<Instance>,
    pub materials: Vec<Material>,
    /// The material of each of the slicer's filaments.
    pub filaments: Vec<Option<u32>>,
    indices: HashMap<(String, u32), usize>,
    /// The size of all meshes together, before any is placed.
    size: InstancedSize,
    components: usize,
}

/// The state while one member is read.
#[derive(Default)]
struct Member {
    path: String,
    /// The member's name in messages.
    name: String,
    is_root: bool,
    properties: Properties,
    object: Option<usize>,
    /// The open object's group and index, for triangles that name none.
    default_property: [Option<u32>; 2],
    unknown_properties: SkipCounter,
    displacements: SkipCounter,
    excess_layers: SkipCounter,
    partly_painted: SkipCounter,
}

impl Member {
    /// The appearance of a triangle with these values of `pid`, `p1`, `p2` and `p3`.
    fn appearance(
        &mut self,
        [pid, p1, p2, p3]: [Option<u32>; 4],
        tag: &Tag,
        materials: &mut Vec<Material>,
    ) -> Appearance {
        let [group, index] = self.default_property;
        let default = group.map(|group| PropertyIndex { group, index: index.unwrap_or(0) });
        // Without `p1` a triangle has its object's property, whatever group it names.
        let (group, corners) = match (pid.or(group), p1, default) {
            (None, ..) => return Appearance::default(),
            (Some(group), Some(p1), _) => {
                (group, p2.zip(p3).map_or([p1; 3], |(p2, p3)| [p1, p2, p3]))
            }
            (_, None, Some(default)) => (default.group, [default.index; 3]),
            (Some(group), None, None) => (group, [0; 3]),
        };
        let appearance = self.properties.appearance(group, corners, default, materials);
        match &appearance {
            None => self.unknown_properties.add(tag.place),
            Some(appearance) if appearance.has_excess_layers => self.excess_layers.add(tag.place),
            Some(_) => {}
        }
        appearance.unwrap_or_default()
    }
}

impl Resources {
    /// Says what the objects hold that is not shown.
    pub fn omissions(&self) -> Vec<String> {
        let extension = |namespace| format!("the required extension `{namespace}`");
        let mut omitted =
            Vec::from_iter(self.unread_extensions.iter().take(MAX_NAMED).map(extension));
        let is_empty = |&index: &usize| {
            let Object { is_defined, mesh, components, .. } = &self.objects[index];
            *is_defined && mesh.faces.is_empty() && mesh.lines.is_empty() && components.is_empty()
        };
        let empty = (0..self.objects.len()).filter(is_empty).take(MAX_NAMED);
        omitted.extend(empty.map(|index| {
            format!("{}, which has no triangles or components", self.describe(index))
        }));
        if self.objects.iter().any(|object| !object.mesh.lines.is_empty()) {
            omitted.push("the thickness of beams, which are drawn as lines".into());
        }
        omitted
    }

    /// Reads the root model, then each member that an object refers to.
    pub fn read(&mut self, root: &str, package: &mut Package, context: &mut Context) -> Result<()> {
        let mut read = std::collections::HashSet::from([normalized(root)]);
        self.read_member(root, true, package, context)?;
        let mut next = 0;
        while let Some(path) = self.objects.get(next).map(|object| object.member.clone()) {
            if read.insert(path.clone()) {
                self.read_member(&path, false, package, context)?;
            }
            next += 1;
        }
        for Object { mesh, face_colors, corner_colors, uv_sets, .. } in &mut self.objects {
            mesh.attributes.set(COLOR, Domain::Face, std::mem::take(face_colors));
            mesh.attributes.set(COLOR, Domain::Corner, std::mem::take(corner_colors));
            for (key, uvs) in UV_SETS.into_iter().zip(uv_sets) {
                mesh.attributes.set(key, Domain::Corner, std::mem::take(uvs));
            }
        }
        Ok(())
    }

    fn read_member(
        &mut self,
        path: &str,
        is_root: bool,
        package: &mut Package,
        context: &mut Context,
    ) -> Result<()> {
        let text = package.text(path, context)?;
        let name = format!("{}/{}", context.name(), package.spelling(path));
        let mut member = Member { path: normalized(path), name, is_root, ..Member::default() };
        let read = each_tag(&text, context.progress(), &mut |tag| match tag.name() {
            "texture2d" => member.properties.read_texture(tag, package, context),
            _ => {
                self.read_tag(tag, &mut member)?;
                let records =
                    self.objects.len() + self.build.len() + self.components + self.materials.len();
                context.limits().check_items(records, 2 * size_of::<Object>())?;
                context.limits().check_vertices(self.size.vertices)?;
                context.limits().check_triangles(self.size.triangles)
            }
        });
        read.map_err(|error| in_file(&member.name, error))?;
        let warnings = [
            member.displacements.warning("displacement map", "of a surface"),
            member
                .unknown_properties
                .warning("triangle colour", "of a missing or unsupported group"),
            member.excess_layers.warning("upper texture", "of triangles that have more than three"),
            member
                .partly_painted
                .warning("painted pattern", "finer than a triangle, or with no filament colour"),
        ];
        for warning in warnings.into_iter().flatten() {
            context.warn(in_file(&member.name, warning));
        }
        Ok(())
    }

    fn read_tag(&mut self, tag: &Tag, member: &mut Member) -> Result<()> {
        match (tag.name(), member.object) {
            ("vertex", Some(object)) => {
                let positions = &mut self.objects[object].mesh.positions;
                extend_positions(positions, &[tag.numbers(["x", "y", "z"])?.into()])?;
                self.size.vertices += 1;
            }
            ("triangle", Some(object)) => self.read_triangle(tag, object, member)?,
            ("beam", Some(object)) => {
                let mesh = &mut self.objects[object].mesh;
                let [start, end] =
                    tag.numbers(["v1", "v2"])?.map(|end| vertex_index(end, mesh.positions.len()));
                mesh.lines.to_mut().push([start?, end?]);
                self.size.triangles += 1;
            }
            ("component", Some(object)) => {
                let instance = self.instance(tag, member)?;
                self.objects[object].components.push(instance);
                self.components += 1;
            }
            ("item", _) if member.is_root => {
                let instance = self.instance(tag, member)?;
                self.build.push(instance);
            }
            ("object", _) => {
                let index = self.index(member.path.clone(), tag.required_index("id")?);
                let object = &mut self.objects[index];
                if std::mem::replace(&mut object.is_defined, true) {
                    return Err(diagnostic(format!("object {} is defined twice", object.id)));
                }
                object.name = tag.text("name").map(|name| text::name(name.as_bytes()));
                object.mesh.name = member.name.clone();
                member.object = Some(index);
                member.default_property = [tag.index("pid"), tag.index("pindex")];
            }
            ("model", _) => {
                if member.is_root {
                    self.unit = tag.text("unit").map(|unit| text::name(unit.as_bytes()));
                }
                let prefixes = tag.text("requiredextensions").unwrap_or_default();
                let required = prefixes
                    .split_whitespace()
                    .filter_map(|prefix| tag.namespaces.of_prefix(prefix));
                let unread = required.filter(|namespace| !namespaces::is_supported(namespace));
                self.unread_extensions
                    .extend(unread.map(|namespace| text::name(namespace.as_bytes())));
            }
            ("disp2dgroup", _) => member.displacements.add(tag.place),
            _ => member.properties.read(tag, &mut self.materials)?,
        }
        Ok(())
    }

    fn read_triangle(&mut self, tag: &Tag, object: usize, member: &mut Member) -> Result<()> {
        const NAMES: [&str; 9] =
            ["v1", "v2", "v3", "pid", "p1", "p2", "p3", "paint_color", "mmu_segmentation"];
        let Object { mesh, face_colors, corner_colors, uv_sets, .. } = &mut self.objects[object];
        let values = tag.values(NAMES);
        let index = |at: usize| values[at].as_ref()?.trim().parse::<u32>().ok();
        let vertex = |at: usize| {
            let value = index(at).map(f64::from).or_else(|| xml::number(values[at].as_ref()?));
            vertex_index(
                value.ok_or_else(|| tag.lacks(NAMES[at], values[at].as_deref()))?,
                mesh.positions.len(),
            )
        };
        let vertices = [vertex(0)?, vertex(1)?, vertex(2)?];

        let mut appearance = member.appearance([3, 4, 5, 6].map(index), tag, &mut self.materials);
        if let Some(painting) =
            values[7].as_deref().or(values[8].as_deref()).and_then(Painting::parse)
        {
            let material =
                painting.filament.map(|number| self.filaments.get(number - 1).copied().flatten());
            if painting.is_mixed || material == Some(None) {
                member.partly_painted.add(tag.place);
            }
            if let Some(material @ Some(_)) = material {
                appearance = Appearance { material, ..Appearance::default() };
            }
        }
        let Appearance { material, colors, .. } = appearance;
        let (face, corner) = (mesh.faces.len(), mesh.faces.corners().len());
        match colors {
            [Some(a), Some(b), Some(c)] if a == b && b == c => face_colors.extend_at(face, [a]),
            colors => set_corners(corner_colors, corner, colors),
        }
        for (array, uvs) in uv_sets.iter_mut().zip(appearance.uv_sets) {
            set_corners(array, corner, uvs);
        }
        mesh.face_styles.set_from(face, Style { material, ..Style::default() });
        mesh.source_map.record(face, tag.place);
        mesh.faces.push(&vertices);
        self.size.triangles += 1;
        Ok(())
    }

    fn instance(&mut self, tag: &Tag, member: &Member) -> Result<Instance> {
        let path = tag.text("path").map_or(member.path.clone(), |path| normalized(&path));
        let object = self.index(path, tag.required_index("objectid")?);
        let mut transform = DAffine3::IDENTITY;
        if let Some(text) = tag.text("transform").filter(|text| !text.trim().is_empty()) {
            let mut scanner = Scanner::new(text.as_bytes());
            let numbers = Vec::from_iter(std::iter::from_fn(|| scanner.try_number()).take(13));
            let wrong =
                |_| diagnostic(format!("a transform needs 12 numbers, not {}", quoted(&text)));
            transform = DAffine3::from_cols_array(&numbers.try_into().map_err(wrong)?);
        }
        Ok(Instance { object, transform })
    }

    /// An object may be named before it is defined.
    fn index(&mut self, member: String, id: u32) -> usize {
        *self.indices.entry((member, id)).or_insert_with_key(|(member, _)| {
            self.objects.push(Object { member: member.clone(), id, ..Object::default() });
            self.objects.len() - 1
        })
    }
}

fn set_corners<T: Copy + Default>(array: &mut Array<T>, first: usize, values: [Option<T>; 3]) {
    for (corner, value) in (first..).zip(values) {
        if let Some(value) = value {
            array.extend_at(corner, [value]);
        }
    }
}

impl Hierarchy for Resources {
    fn node(&self, index: usize) -> Result<(InstancedSize, Vec<usize>)> {
        let Object { is_defined, mesh, components, .. } = &self.objects[index];
        if !is_defined {
            return Err(diagnostic(format!("{} is used but not defined", self.describe(index))));
        }
        let size = InstancedSize::new(
            mesh.positions.len() as u64,
            (mesh.faces.len() + mesh.lines.len()) as u64,
        );
        Ok((size, components.iter().map(|component| component.object).collect()))
    }

    fn describe(&self, index: usize) -> String {
        let Object { id, member, .. } = &self.objects[index];
        format!("object {id} in {}", quoted(member))
    }
}
