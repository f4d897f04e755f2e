//! The help offers only the keys that are of use for the open model.

use super::action::{Action, Draw, FieldAction, Inspect, List, Navigate, Time};
use super::keys::{Binding, Context};
use super::state::State;
use crate::scene::fields::Field;

impl State {
    /// Says whether the model has a use for a line of the help, and some key of it can be reached.
    pub fn offers(&self, context: Context, binding: &Binding) -> bool {
        let keymap = &self.launch.keymap;
        let is_taken = |key| {
            context == Context::Always
                && self.has_time()
                && keymap.action(key, &[Context::Time]).is_some()
        };
        let mut keys = keymap.keys_in(context).into_iter();
        self.can_enter(context)
            && keys.any(|(key, action)| {
                binding.names.iter().any(|&(_, own)| own == action)
                    && !is_taken(key)
                    && self.applies(action)
            })
    }

    fn can_enter(&self, context: Context) -> bool {
        match context {
            Context::Always | Context::Popup => true,
            Context::Crosshair => self.applies(Action::Inspect(Inspect::Crosshair)),
            Context::Parts => {
                [List::Parts, List::Labels].into_iter().any(|list| self.applies(Action::List(list)))
            }
            Context::Parameters => self.applies(Action::List(List::Parameters)),
            Context::Stepping => self.applies(Action::Draw(Draw::Stepping)),
            Context::Time => self.has_time(),
        }
    }

    fn applies(&self, action: Action) -> bool {
        let has_others = self.launch.sources.len() > 1 || self.is_series;
        let Some(scene) = self.shown.as_ref().map(|shown| shown.scene()) else {
            return matches!(
                action,
                Action::Reload | Action::Help | Action::CommandLine | Action::Back | Action::Quit
            ) || matches!(action, Action::Page(_)) && has_others;
        };
        let drawn_field = self.drawn_field();
        match action {
            Action::Page(_) => has_others,
            Action::ShowChange => {
                self.launch.options.against.is_some() || self.launch.watch && !self.is_series
            }
            Action::Navigate(Navigate::SavedView) => !scene.views.is_empty(),
            Action::Select(_)
            | Action::Navigate(Navigate::FaceOn)
            | Action::Inspect(Inspect::Choose)
            | Action::Draw(
                Draw::Algorithm(_) | Draw::Stepping | Draw::Edges | Draw::Cull | Draw::Normals,
            ) => !scene.faces.is_empty(),
            Action::Draw(Draw::Fill) => scene.faces.as_triangles().is_none(),
            Action::Field(FieldAction::Choose(_)) => true,
            Action::Field(FieldAction::PointSize(_)) => !scene.points.is_empty(),
            Action::Field(FieldAction::Component) => drawn_field
                .and_then(|drawn| scene.field(&drawn.name))
                .is_some_and(|field| field.components() > 1),
            Action::Field(_) => drawn_field.is_some(),
            Action::Warp(_) => scene.fields().iter().any(Field::can_warp),
            Action::List(List::Labels) => self.labels().is_some(),
            Action::List(List::Parts) => !scene.parts.is_empty(),
            Action::List(List::Parameters) => !scene.parameters.is_empty(),
            Action::Time(Time::Clip(_)) => self.player.is_some(),
            _ => true,
        }
    }
}
