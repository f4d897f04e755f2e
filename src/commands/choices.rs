//! The core's enums as values of flags. The core itself knows nothing of clap.

use clap::ValueEnum;
use clap::builder::PossibleValue;

use crate::camera::{Axis, Fit};
use crate::checks::Kind;
use crate::choice::Choice;
use crate::display::{ColorChoice, DisplayChoice};
use crate::fields::Colormap;
use crate::formats::{FORMATS, Format};
use crate::geometry::fill::FillRule;
use crate::shading::Shading;
use crate::visibility::Algorithm;
use crate::visibility::job::Cull;
use crate::visibility::strokes::Edges;

macro_rules! flag_values {
    ($($choice:ty),*) => {$(
        impl ValueEnum for $choice {
            fn value_variants<'a>() -> &'a [Self] {
                Self::ALL
            }

            fn to_possible_value(&self) -> Option<PossibleValue> {
                Some(possible_value(*self))
            }
        }
    )*};
}

flag_values!(
    Algorithm,
    Axis,
    ColorChoice,
    Colormap,
    Cull,
    DisplayChoice,
    Edges,
    FillRule,
    Fit,
    Kind,
    Shading
);

impl ValueEnum for Format {
    fn value_variants<'a>() -> &'a [Self] {
        FORMATS
    }

    fn to_possible_value(&self) -> Option<PossibleValue> {
        Some(PossibleValue::new(self.name).aliases(self.aliases))
    }
}

fn possible_value(value: impl Choice) -> PossibleValue {
    let named = PossibleValue::new(value.name());
    match value.help() {
        Some(help) => named.help(help),
        None => named,
    }
}
