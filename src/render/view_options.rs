//! What a user asks of a scene by name, before it is loaded: a view, a section, parts to hide.

use glam::DVec3;

use crate::camera::{Axis, Camera, Fit, Placement};
use crate::diagnostic::Diagnostic;
use crate::fields::FieldOptions;
use crate::geometry::bounds::Extent;
use crate::geometry::fill::FillRule;
use crate::geometry::plane::Plane;
use crate::geometry::polygon;
use crate::mesh::cutaway::Cutaway;
use crate::notation;
use crate::scene::Scene;
use crate::scene::bulk::Bulk;
use crate::scene::framing::hold_all;

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct ViewOptions {
    pub placement: Placement,
    pub up: Option<Axis>,
    /// The name of a saved view.
    pub view: Option<String>,
    /// The fit where neither the placement nor the scene gives one.
    pub default_fit: Fit,
    pub fill: FillRule,
    pub field: FieldOptions,
    pub section: Option<Section>,
    /// The names, numbers or paths of the parts to hide.
    pub hide: Vec<String>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Section {
    /// A plane across an axis. It takes away the side that faces the observer.
    Across(Axis, Position),
    /// The plane of a face, counted from 0. It takes away what is in front of it.
    Face(usize),
    /// Any plane. It takes away what is in front of it.
    Plane(Plane),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Position {
    Coordinate(f64),
    /// A fraction, from 0 at the model's least coordinate to 1 at its greatest, strays aside.
    Fraction(f64),
}

impl Section {
    pub fn plane(self, scene: &Scene, camera: &Camera) -> Result<Plane, Diagnostic> {
        match self {
            Self::Plane(plane) => Ok(plane),
            Self::Across(axis, position) => {
                let point = match position {
                    Position::Coordinate(coordinate) => axis.unit() * coordinate,
                    Position::Fraction(part) => scene
                        .framed_bounds()
                        .map_or(DVec3::ZERO, |bounds| bounds.min.lerp(bounds.max, part)),
                };
                let away = camera.basis()[2].dot(axis.unit()) > 0.0;
                Ok(Plane::new(if away { -axis.unit() } else { axis.unit() }, point))
            }
            Self::Face(face) => (face < scene.faces.len())
                .then(|| polygon::plane(&Vec::from_iter(scene.face_positions(face))))
                .filter(|plane| plane.normal != DVec3::ZERO)
                .ok_or_else(|| {
                    Diagnostic::new(
                        &scene.name,
                        format!("there is no face {} with a plane to cut along", face + 1),
                    )
                }),
        }
    }
}

impl ViewOptions {
    /// The flags win over the named view, which wins over the scene's own camera.
    pub fn placement_in(&self, scene: &Scene) -> Result<Placement, Diagnostic> {
        let saved = self.view.as_ref().map(|name| {
            let view = scene.views.iter().find(|view| view.name == *name);
            view.ok_or_else(|| {
                no_such("view", name, scene, scene.views.iter().map(|view| &view.name))
            })
        });
        let saved = saved.transpose()?.map(|view| view.placement).unwrap_or_default();
        let default = Placement { fit: Some(self.default_fit), ..Placement::default() };
        Ok(self.placement.or(saved).or(scene.camera).or(default))
    }

    /// The camera for a picture `aspect` times as wide as it is high.
    pub fn camera(&self, scene: &Scene, aspect: f64) -> Result<Camera, Diagnostic> {
        let placement = self.placement_in(scene)?;
        let mut camera = scene.place_camera_for(placement, self.up, aspect, None);
        if placement.effective_fit() == Some(Fit::View) && !self.hide.is_empty() {
            let cutaway = self.cutaway(scene, &camera)?;
            camera = scene.place_camera_for(
                placement,
                self.up,
                aspect,
                Some(&|style| cutaway.shows(style)),
            );
        }
        if placement.effective_fit().is_some() {
            let extents = [scene.clip_extents(), &extents_with_ghost(scene)].concat();
            camera = hold_all(&extents, camera, placement, aspect);
        }
        if placement.eye == Some(camera.target) {
            return Err(Diagnostic::new(
                &scene.name,
                "the eye is at the target, so it looks no way; move it, or give --target",
            ));
        }
        Ok(camera)
    }

    pub fn cutaway(&self, scene: &Scene, camera: &Camera) -> Result<Cutaway, Diagnostic> {
        let mut cutaway = Cutaway::default();
        for name in &self.hide {
            let parts = scene.parts.select(name);
            if parts.is_empty() {
                return Err(no_such(
                    "part",
                    name,
                    scene,
                    scene.parts.iter().map(|part| &part.name),
                ));
            }
            cutaway.hidden_parts.extend(parts);
        }
        cutaway.section = self.section.map(|section| section.plane(scene, camera)).transpose()?;
        Ok(cutaway)
    }
}

/// The extents of a scene and of what was removed from it, if that reaches beyond the scene.
fn extents_with_ghost(scene: &Scene) -> Vec<Extent> {
    let Some(removed) = &scene.removed else { return Vec::new() };
    match [scene, removed].map(|scene| scene.extent(Bulk::of(scene, scene.drawn_bounds()))) {
        [Some(own), Some(ghost)] if own.bounds.union(ghost.bounds) != own.bounds => {
            vec![own, ghost]
        }
        _ => Vec::new(),
    }
}

fn no_such<'a>(
    what: &str,
    name: &str,
    scene: &Scene,
    known: impl ExactSizeIterator<Item = &'a String>,
) -> Diagnostic {
    let known = notation::listed_or_none(known.cloned());
    Diagnostic::new(&scene.name, format!("no {what} is named `{name}`; the file has {known}"))
}
