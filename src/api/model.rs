//! A model, from a file or from a program's own arrays.

use std::fmt;
use std::path::Path;
use std::sync::Arc;

use super::frame::{Buffers, Frame, Image};
use super::options::Options;
use crate::camera::{Camera, Placement};
use crate::diagnostic::Diagnostic;
use crate::fields::{FieldChoice, FieldOptions};
use crate::formats::{self, LoadOptions, Loader, Source};
use crate::geometry::fill::FillRule;
use crate::mesh::Mesh;
use crate::progress::Progress;
use crate::scene::Scene;
use crate::scene::attributes::Domain;
use crate::shading::overlay::Overlays;
use crate::visibility::view::Raster;

/// A model that is ready to draw. Clones share the geometry.
#[derive(Clone)]
pub struct Model {
    pub(super) mesh: Arc<Mesh>,
}

impl Model {
    /// Reads a file in any format that facetty knows, with the materials and textures it names.
    ///
    /// ```
    /// let error = facetty::Model::load("no-such.stl").unwrap_err();
    /// assert!(error.to_string().starts_with("no-such.stl: "));
    /// ```
    pub fn load(path: impl AsRef<Path>) -> Result<Self, Diagnostic> {
        Self::from_source(&Source::File(path.as_ref().into()))
    }

    /// Reads a file's content. `name` appears in errors, and its extension breaks ties between
    /// formats. Files that the content names are looked for from the current folder.
    pub fn from_bytes(name: &str, bytes: &[u8]) -> Result<Self, Diagnostic> {
        Self::from_source(&Source::Memory { name: name.into(), bytes: bytes.into() })
    }

    /// A model of these polygons, with z up. `name` appears in errors. A face lists three or more
    /// vertices, counted from 0 and counter-clockwise from its front, and may be concave.
    ///
    /// ```
    /// let vertices = [[0.0, 0.0, 0.0], [1.0, 0.0, 0.0], [0.0, 1.0, 0.0]];
    /// let error = facetty::Model::from_faces("part", &vertices, [[0, 1, 3]]).unwrap_err();
    /// assert_eq!(error.to_string(), "part: face 0 names vertex 3, but there are 3 vertices");
    /// ```
    pub fn from_faces(
        name: &str,
        vertices: &[[f64; 3]],
        faces: impl IntoIterator<Item = impl AsRef<[u32]>>,
    ) -> Result<Self, Diagnostic> {
        Self::of(formats::arrays::polygons(name, vertices, faces)?)
    }

    /// A cloud of these points, with z up. `name` appears in errors.
    pub fn from_points(name: &str, points: &[[f64; 3]]) -> Result<Self, Diagnostic> {
        Self::of(formats::arrays::cloud(name, points)?)
    }

    fn from_source(source: &Source) -> Result<Self, Diagnostic> {
        let loaded = Loader::default().load(source, &LoadOptions::default(), &Progress::default());
        Self::of(loaded.scene?)
    }

    fn of(scene: Scene) -> Result<Self, Diagnostic> {
        Self::colored(&Mesh::new(Arc::new(scene), FillRule::default()), FieldChoice::Default)
    }

    fn colored(mesh: &Mesh, field: FieldChoice) -> Result<Self, Diagnostic> {
        let mesh = mesh.with_field(&FieldOptions { field, ..FieldOptions::default() })?;
        Ok(Self { mesh: Arc::new(mesh) })
    }

    /// This model with a field of one value for each vertex, and in that field's colours. The field
    /// replaces one of the same name, and NaN stands for no value. Nothing is triangulated again.
    pub fn with_vertex_field(&self, name: &str, values: &[f64]) -> Result<Self, Diagnostic> {
        self.with_field(name, Domain::Vertex, "vertices", values)
    }

    /// As [`Self::with_vertex_field`], with one value for each face.
    pub fn with_face_field(&self, name: &str, values: &[f64]) -> Result<Self, Diagnostic> {
        self.with_field(name, Domain::Face, "faces", values)
    }

    fn with_field(
        &self,
        name: &str,
        domain: Domain,
        elements: &str,
        values: &[f64],
    ) -> Result<Self, Diagnostic> {
        let mut scene = Scene::clone(&self.mesh.scene);
        let (given, count) = (values.len(), scene.count(domain));
        if given != count {
            let message = format!("`{name}` has {given} values, but there are {count} {elements}");
            return Err(Diagnostic::new(scene.name, message));
        }
        scene.remove_field(name);
        scene.set_field(name, domain, values.to_vec());
        Self::colored(&self.mesh.with_new_values(Arc::new(scene)), FieldChoice::Named(name.into()))
    }

    /// This model in the colours of one of its fields, or with `None` in its own. `x`, `y` and `z`
    /// always exist, and the error for an unknown name lists the others.
    pub fn colored_by(&self, field: Option<&str>) -> Result<Self, Diagnostic> {
        let choice = field.map_or(FieldChoice::None, |name| FieldChoice::Named(name.into()));
        Self::colored(&self.mesh, choice)
    }

    /// The number of faces. A polygon counts once, however it is triangulated.
    pub fn face_count(&self) -> usize {
        self.mesh.scene.faces.len()
    }

    /// What had to be left out, such as a missing texture.
    pub fn warnings(&self) -> &[Diagnostic] {
        &self.mesh.scene.warnings
    }

    /// The scene's own camera, or else a three-quarter view that keeps the model whole in a
    /// picture at least as wide as it is high.
    pub fn camera(&self) -> Camera {
        self.mesh.scene.place_camera(Placement::default(), None, 1.0)
    }

    /// Draws the model, lit and anti-aliased, on a transparent background. It allocates about 30
    /// bytes a pixel for the largest pictures, and up to 250 for small ones.
    pub fn render(&self, camera: &Camera, width: u16, height: u16) -> Image {
        match self.frame(camera, &Options::default(), width, height) {
            Ok(frame) => frame.image(),
            // The z-buffer has no limit to exceed.
            Err(_) => Image { width: 0, height: 0, rgba: Vec::new() },
        }
    }

    /// Draws the model as [`Self::render`] does, with a choice of shading and algorithm, and keeps
    /// what is needed to pick and to judge each face.
    ///
    /// An algorithm that compares faces gives up where very many overlap, which is the only error.
    pub fn frame(
        &self,
        camera: &Camera,
        options: &Options,
        width: u16,
        height: u16,
    ) -> Result<Frame, Diagnostic> {
        let (raster, settings) = (Raster::square(width.into(), height.into()), options.settings());
        Frame::draw(&self.mesh, camera, raster, &settings, &Overlays::default(), Buffers::default())
    }
}

impl fmt::Debug for Model {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Model").field("name", &self.mesh.scene.name).finish_non_exhaustive()
    }
}
