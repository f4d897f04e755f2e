//! What a legend says, whether it is then drawn in cells or in pixels.

use super::coloring::FieldColoring;
use crate::color::Rgba;
use crate::diagnostic::printable;
use crate::notation;

/// A legend, laid out along a line of characters. Its text is safe to print.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Legend {
    pub title: String,
    /// The colour of each step of the bar. A legend of labels has none.
    pub bar: Vec<Rgba>,
    /// Each tick's place along the bar, from 0 to 1, and its text.
    pub ticks: Vec<(f64, String)>,
    /// The labels, or the colour of NaN.
    pub keys: Vec<LegendKey>,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct LegendKey {
    /// The key that counts those left out has no colour.
    pub color: Option<Rgba>,
    pub text: String,
}

impl Legend {
    /// The legend for a bar that is `characters` long and has `steps` colours. Its ticks' texts do
    /// not touch when each is centred on its place.
    pub fn new(coloring: &FieldColoring, characters: usize, steps: usize) -> Self {
        let (scale, statistics) = (coloring.scale, &coloring.statistics);
        let mut legend = Self {
            title: printable(&coloring.title),
            bar: Vec::new(),
            ticks: Vec::new(),
            keys: Vec::new(),
        };
        if let (true, Some(labels)) = (coloring.shows_labels(), &statistics.labels) {
            let shown = labels.keys().filter(|label| !coloring.hidden_labels.contains(label));
            legend.keys.extend(shown.map(|&label| LegendKey {
                color: Some(coloring.label_color(label)),
                text: coloring.label_text(label),
            }));
        } else {
            let color =
                |step| coloring.color(Some(scale.value((step as f64 + 0.5) / steps as f64)));
            legend.bar =
                (0..steps).map(|step| Rgba::from_linear(color(step).extend(1.0))).collect();
            for most in (2..=7).rev() {
                let tick =
                    |value| (scale.fraction(value).clamp(0.0, 1.0), notation::number(value, 12));
                legend.ticks = scale.ticks(most).into_iter().map(tick).collect();
                let are_apart = |pair: &[(f64, String)]| {
                    (pair[1].0 - pair[0].0) * characters as f64
                        >= (pair[0].1.len().max(pair[1].1.len()) * 3 / 2 + 2) as f64
                };
                if legend.ticks.windows(2).all(are_apart) {
                    break;
                }
            }
        }
        if statistics.without_value > 0 {
            legend
                .keys
                .push(LegendKey { color: Some(coloring.no_value_color()), text: "NaN".into() });
        }
        legend
    }

    /// The keys in at most `most` lines of `columns` characters, each with its first column. A key
    /// takes two columns for its colour, and then its text.
    pub fn key_lines(&self, columns: usize, most: usize) -> Vec<Vec<(usize, LegendKey)>> {
        /// The last line keeps this much room to count the keys that are left out.
        const MORE: usize = 8;
        let (mut lines, mut column) = (Vec::<Vec<_>>::new(), columns);
        for (index, key) in self.keys.iter().enumerate() {
            let (width, left) = (2 + key.text.len(), self.keys.len() - index);
            if lines.len() == most && column + width + if left > 1 { MORE } else { 0 } > columns {
                let more = LegendKey { color: None, text: format!("+{left}") };
                if let Some(line) = lines.last_mut() {
                    line.push((column.saturating_sub(2), more));
                }
                break;
            } else if column + width > columns {
                lines.push(Vec::new());
                column = 0;
            }
            if let Some(line) = lines.last_mut() {
                line.push((column, key.clone()));
            }
            column += width + 2;
        }
        lines
    }
}
