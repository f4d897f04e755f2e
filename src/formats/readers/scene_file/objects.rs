//! What all objects share: a type, a name, a colour and a transform.

use std::collections::HashMap;
use std::sync::Arc;

use glam::{DAffine3, DMat3, DVec3, Vec3, Vec4};

use super::memory::Size;
use super::surfaces::{self, SamplingBudget};
use super::values::{Table, Value};
use super::{gallery, meshes};
use crate::choice::Choice;
use crate::color::Rgba;
use crate::formats::context::Context;
use crate::formats::diagnostics::{Result, quoted};
use crate::parametric::functions::{cos, sin};
use crate::scene::attributes::COLOR;
use crate::scene::material::Material;
use crate::scene::warp::Warp;
use crate::scene::{Parameter, Scene, Style};

const SHARED_KEYS: [&str; 6] = ["type", "name", "color", "scale", "rotate", "translate"];

#[derive(
    Clone, Copy, PartialEq, Eq, strum::EnumMessage, strum::IntoStaticStr, strum::VariantArray,
)]
#[strum(serialize_all = "kebab-case")]
enum Type {
    Surface,
    Polygon,
    Mesh,
    Model,
}

impl Type {
    fn keys(self) -> &'static [&'static str] {
        match self {
            Self::Surface => {
                &["x", "y", "z", "u", "v", "steps", "samples", "style", "curve_color", "field"]
            }
            Self::Polygon => &["vertices", "fill"],
            Self::Mesh => &["vertices", "edges", "faces", "fill"],
            Self::Model => &["path", "fill", "field", "warp", "warp_scale", "animation", "time"],
        }
    }

    fn of(table: &Table) -> Result<Self> {
        // Without a type any key may be right, but a misspelt `type` is still worth pointing at.
        let given: Option<Self> = table.optional("type", Value::choice)?;
        let possible = given.as_ref().map_or(Self::ALL, std::slice::from_ref);
        let own = possible.iter().flat_map(|kind| kind.keys());
        table.allow(&Vec::from_iter(own.chain(&SHARED_KEYS).copied()))?;
        given.ok_or_else(|| {
            table.error("this object needs a `type`: surface, polygon, mesh or model")
        })
    }
}

/// Reads the objects, and joins them as the parts of one scene. An included model is shared until
/// it is joined, so all are counted first, and a scene past the limits copies nothing.
pub(super) fn read(
    tables: &[Table],
    parameters: &[Parameter],
    context: &mut Context,
) -> Result<Scene> {
    let mut copies = HashMap::new();
    for path in tables.iter().filter_map(|table| table.get("path")?.text().ok()) {
        *copies.entry(path).or_default() += 1;
    }
    let (mut size, mut budget) = (Size::default(), SamplingBudget::default());
    let mut objects = Vec::new();
    for table in tables {
        context.progress().check()?;
        let object = match Type::of(table)? {
            Type::Surface => surfaces::surface(table, parameters, &mut budget, context)?.into(),
            Type::Polygon => meshes::polygon(table, parameters)?.into(),
            Type::Mesh => meshes::mesh(table, parameters)?.into(),
            Type::Model => model(table.require("path")?, &copies, context)?,
        };
        size.add(&object, context).map_err(|refusal| table.error(refusal.message))?;
        objects.push(object);
    }
    let mut scene = Scene::default();
    for (number, (table, object)) in (1..).zip(tables.iter().zip(objects)) {
        add(&mut scene, Arc::unwrap_or_clone(object), number, table, parameters, context)?;
    }
    Ok(scene)
}

/// Places an object, and adds it to the scene as a part.
fn add(
    scene: &mut Scene,
    mut object: Scene,
    number: usize,
    table: &Table,
    parameters: &[Parameter],
    context: &mut Context,
) -> Result<()> {
    context.progress().check()?;
    let transform = transform(table, parameters)?;
    object.parts.enclose(match (table.get("name"), table.get("path")) {
        (Some(name), _) | (_, Some(name)) => name.text()?.into(),
        _ => format!("{} {number}", table.require("type")?.text()?),
    });
    object = posed(object, table, parameters)?;
    restyle(&mut object, table, parameters)?;
    show_fields(&mut object, table, parameters, context)?;
    if transform != DAffine3::IDENTITY {
        object.transform(transform);
    }
    // Through the context, a model that is included twice warns only once.
    object.warnings.drain(..).for_each(|warning| context.warn(warning));
    if scene.parts.is_empty() && table.get("path").is_none() {
        *scene = object;
    } else {
        scene.append(&object);
        // An included model keeps the look that the scene gives it.
        if table.get("field").is_some() {
            scene.default_field = object.default_field;
        }
    }
    Ok(())
}

/// A model that is given a pose keeps it. Any other goes on playing its clips.
fn posed(object: Scene, table: &Table, parameters: &[Parameter]) -> Result<Scene> {
    let Some(value) = table.get("animation").or(table.get("time")) else { return Ok(object) };
    if object.rigs.is_empty() {
        return Err(value.error("the model has no animation"));
    }
    let clip = table.optional("animation", Value::text)?;
    let time = table.optional("time", |value| value.number(parameters))?;
    let mut object = object.posed_by_name(clip, time).map_err(|message| value.error(message))?;
    object.freeze();
    Ok(object)
}

/// Chooses a model's field, and warps it in its own coordinates.
fn show_fields(
    object: &mut Scene,
    table: &Table,
    parameters: &[Parameter],
    context: &mut Context,
) -> Result<()> {
    if let (Some(_), Some(value)) = (table.get("path"), table.get("field")) {
        let name = value.text()?;
        let field = object.field(name).map(|field| field.name.to_owned());
        object.default_field = Some(
            field.ok_or_else(|| value.error(format!("the model has no field {}", quoted(name))))?,
        );
    }
    let scale = table.optional("warp_scale", |value| value.number(parameters))?;
    if scale.is_some() || table.get("warp").is_some() {
        let value = table.require("warp")?;
        let warp = Warp { field: value.text()?.into(), scale: scale.unwrap_or(1.0) };
        context.spend_data(object.warp_bytes())?;
        object.warp(&warp).map_err(|message| value.error(message))?;
    }
    Ok(())
}

/// `copies` says how many of the file's objects name each path.
fn model(value: Value, copies: &HashMap<&str, u64>, context: &mut Context) -> Result<Arc<Scene>> {
    let written = value.text()?;
    let path = written.replace('\\', "/");
    if let Some(built_in) = gallery::companion(context.name(), &path) {
        return built_in.map(Arc::new);
    }
    match context.include(path.as_ref(), copies.get(written).copied().unwrap_or(1)) {
        Ok(model) => Ok(model),
        Err(error) if error.place.is_some() => Err(error),
        Err(error) => Err(value.error(format!("{}: {}", quoted(&path), error.message))),
    }
}

/// The transform scales, then rotates about x, y and z, then translates.
fn transform(table: &Table, parameters: &[Parameter]) -> Result<DAffine3> {
    let point = |key| table.optional(key, |value| value.vec3(parameters));
    let scale = table.optional("scale", |value| {
        if value.is_list() {
            value.vec3(parameters)
        } else {
            value.number(parameters).map(DVec3::splat)
        }
    })?;
    let mut matrix = DMat3::from_diagonal(scale.unwrap_or(DVec3::ONE));
    for (axis, degrees) in point("rotate")?.unwrap_or_default().to_array().into_iter().enumerate() {
        // These sines are exact at right angles, where glam's would leave faces a little askew.
        let angle = (degrees % 360.0).to_radians();
        let (next, last) = ((axis + 1) % 3, (axis + 2) % 3);
        let mut turn = DMat3::IDENTITY;
        *turn.col_mut(next) = DVec3::AXES[next] * cos(angle) + DVec3::AXES[last] * sin(angle);
        *turn.col_mut(last) = DVec3::AXES[last] * cos(angle) - DVec3::AXES[next] * sin(angle);
        matrix = turn * matrix;
    }
    Ok(DAffine3::from_mat3_translation(matrix, point("translate")?.unwrap_or_default()))
}

/// Moves the styles to the enclosed parts, and gives the object its fill rule and colours.
fn restyle(object: &mut Scene, table: &Table, parameters: &[Parameter]) -> Result<()> {
    /// How much of its solid's light a curve keeps, so that it shows against it.
    const CURVE_SHADE: f32 = 0.12;
    let fill = table.optional("fill", Value::choice)?;
    let [color, curve_color] =
        ["color", "curve_color"].map(|key| table.optional(key, |value| color(value, parameters)));
    let (color, curve_color) = (color?, curve_color?);
    if color.is_some() {
        object.materials.clear();
        object.attributes.remove(COLOR);
    }
    let on_solid = table.get("style").is_some() && !object.faces.is_empty();
    let shade = Vec3::splat(if on_solid { CURVE_SHADE } else { 1.0 }).extend(1.0);
    let [solid, lines] = [color, curve_color.or(color.map(|color| color * shade))].map(|color| {
        object.materials.push(Material::plain(color?));
        Some(object.materials.len() as u32 - 1)
    });
    for (styles, material) in [
        (&mut object.face_styles, solid),
        (&mut object.line_styles, lines),
        (&mut object.point_styles, solid),
        (&mut object.cell_styles, solid),
    ] {
        let own = std::mem::take(styles);
        styles.append(0, &own, |style| Style {
            material: material.or(style.material),
            part: Some(style.part.map_or(0, |inner| inner + 1)),
            fill: fill.or(style.fill),
        });
    }
    Ok(())
}

/// Linear colour and alpha.
fn color(value: Value, parameters: &[Parameter]) -> Result<Vec4> {
    const FORMS: &str = "\"#rrggbb\", or [r, g, b] from 0 to 1,";
    let color = if value.is_list() {
        let channels = DVec3::from(value.array(FORMS, |channel| channel.number(parameters))?);
        (channels.min_element() >= 0.0 && channels.max_element() <= 1.0)
            .then(|| Rgba::from_fractions(channels.as_vec3().extend(1.0)))
    } else {
        value.text().ok().and_then(hex_color)
    };
    color.map(Rgba::to_linear).ok_or_else(|| value.expected(FORMS))
}

fn hex_color(text: &str) -> Option<Rgba> {
    let digits = text.strip_prefix('#')?.chars().map(|digit| Some(digit.to_digit(16)? as u8));
    let digits: Vec<_> = digits.collect::<Option<_>>()?;
    let channel = |index: usize| digits[2 * index] << 4 | digits[2 * index + 1];
    match digits[..] {
        [r, g, b] => Some(Rgba::opaque(r * 17, g * 17, b * 17)),
        [_, _, _, _, _, _] => Some(Rgba::opaque(channel(0), channel(1), channel(2))),
        [_, _, _, _, _, _, _, _] => Some(Rgba::new(channel(0), channel(1), channel(2), channel(3))),
        _ => None,
    }
}
