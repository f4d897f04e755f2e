//! A scene's camera and its saved views.

use std::collections::HashSet;

use super::values::{Table, Value, hint};
use crate::camera::{Placement, Projection, Target};
use crate::formats::diagnostics::{Result, quoted};
use crate::scene::{Parameter, SavedView};

const KEYS: [&str; 8] = ["theta", "phi", "rho", "eye", "target", "fov", "ortho", "fit"];

pub(super) fn camera(value: Value, parameters: &[Parameter]) -> Result<Placement> {
    let table = value.table()?;
    table.allow(&KEYS)?;
    placement(&table, parameters)
}

pub(super) fn views(tables: &[Table], parameters: &[Parameter]) -> Result<Vec<SavedView>> {
    let mut names = HashSet::new();
    let mut views = Vec::new();
    for table in tables {
        table.allow(&[&["name"][..], &KEYS].concat())?;
        let value = table.require("name")?;
        let name = value.text()?;
        if !names.insert(name) {
            return Err(value.error(format!("an earlier view is named {} too", quoted(name))));
        }
        views.push(SavedView { name: name.into(), placement: placement(table, parameters)? });
    }
    Ok(views)
}

fn placement(table: &Table, parameters: &[Parameter]) -> Result<Placement> {
    let angle = |key| table.optional(key, |value| value.number(parameters));
    let positive_below = |key, limit: f64, what: &str| {
        table.optional(key, |value| {
            let number = value.number(parameters)?;
            if number > 0.0 && number < limit { Ok(number) } else { Err(value.expected(what)) }
        })
    };
    let projection = |ortho| if ortho { Projection::Parallel } else { Projection::Perspective };
    Ok(Placement {
        theta: angle("theta")?,
        phi: angle("phi")?,
        rho: positive_below("rho", f64::INFINITY, "a distance above 0")?,
        eye: table.optional("eye", |value| value.vec3(parameters))?,
        target: table.optional("target", |value| target(value, parameters))?,
        fov: positive_below("fov", 180.0, "an angle between 0 and 180")?,
        projection: table.optional("ortho", Value::flag)?.map(projection),
        fit: table.optional("fit", Value::choice)?,
    })
}

fn target(value: Value, parameters: &[Parameter]) -> Result<Target> {
    match value.text() {
        Ok("box") => Ok(Target::Box),
        Ok("centroid") => Ok(Target::Centroid),
        Ok(word) => {
            let hint = hint(word, &["box", "centroid", "[x, y, z]"]);
            Err(value.error(format!("`target` cannot be {}{hint}", quoted(word))))
        }
        Err(_) => value.vec3(parameters).map(Target::Point),
    }
}
