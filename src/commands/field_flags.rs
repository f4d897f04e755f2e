//! The flags that colour a model by a field.

use super::values;
use crate::fields::{Colormap, FieldChoice, FieldOptions};
use crate::scene::fields::Component;

#[derive(Clone, clap::Args)]
#[command(next_help_heading = "Fields")]
pub(super) struct FieldFlags {
    /// Colour by a field of the file, by x, y or z, or by none
    #[arg(long, value_name = "NAME")]
    field: Option<String>,

    /// The component of a vector: x, y, z or its number from 1 [default: the magnitude]
    #[arg(long, value_name = "WHICH", value_parser = values::component)]
    component: Option<Component>,

    /// The colours [default: distinct ones for labels, else viridis]
    #[arg(long, value_name = "NAME", ignore_case = true)]
    colormap: Option<Colormap>,

    /// The values at the ends of the colour scale [default: the field's least and greatest]
    #[arg(long, value_name = "MIN,MAX", allow_hyphen_values = true, value_parser = values::range)]
    range: Option<[f64; 2]>,

    /// Use a logarithmic colour scale
    #[arg(long)]
    log: bool,

    /// Leave out the legend
    #[arg(long)]
    no_legend: bool,

    /// Leave out what has this label in the field
    #[arg(long, value_name = "N", allow_hyphen_values = true, value_parser = values::label)]
    hide_label: Vec<i64>,

    #[arg(skip)]
    pub is_monochrome: bool,
}

impl FieldFlags {
    pub fn options(&self) -> FieldOptions {
        FieldOptions {
            field: match self.field.as_deref() {
                None => FieldChoice::Default,
                Some("none") => FieldChoice::None,
                Some(name) => FieldChoice::Named(name.into()),
            },
            component: self.component.unwrap_or_default(),
            colormap: self.colormap,
            range: self.range,
            is_logarithmic: self.log,
            hides_legend: self.no_legend,
            hidden_labels: self.hide_label.iter().copied().collect(),
            is_monochrome: self.is_monochrome,
        }
    }
}
