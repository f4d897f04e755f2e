//! The screen is drawn from the state, with one file for each panel.
//!
//! What a panel says of the view comes from the frame beside it, not from where the camera has
//! moved to since, so the two always agree.

mod activity;
mod algorithm;
mod axes;
mod cloud;
mod error;
mod face;
mod faces;
mod field;
pub(super) mod help;
mod info;
mod inspection;
mod list;
mod observer;
mod picture;
mod prompt;
mod status;
mod text;
pub(super) mod timeline;

use ratatui::buffer::Buffer;
use ratatui::layout::{Position, Rect};

pub(super) use self::activity::{Activity, Loading};
pub(super) use self::status::message_room;
use self::text::PanelText;
use super::action::Panel;
use super::layout::{self, RowRequest};
use super::state::{Popup, State};

/// A slot is a place in the side column.
enum Slot {
    Text(PanelText),
    List,
    Table,
}

/// Returns the side column from top to bottom, each slot with its title row.
fn column(state: &State, activity: &Activity) -> Vec<(Slot, Rect)> {
    let side = state.layout().side;
    let Some(frame) = state.frame.as_deref() else { return Vec::new() };
    if side.width <= 2 {
        return Vec::new();
    }
    let width = side.width - 1;
    let shows = |panel| !state.hidden_panels.contains(&panel);
    let text = |page: PanelText| {
        (RowRequest { least: page.least + 1, most: page.lines.len() as u16 + 1 }, Slot::Text(page))
    };
    let rows = |count: usize, least| RowRequest {
        least,
        most: count.clamp(1, usize::from(side.height).max(1)) as u16 + 1,
    };
    let faces = frame.mesh.scene.faces.len();
    // Each slot has its position from the top. Earlier slots win when rows are short.
    let slots = [
        (2, list::length(state).map(|length| (rows(length, 6), Slot::List))),
        (3, inspection::page(state, frame, width).map(text)),
        (2, if shows(Panel::Field) { field::page(state, frame, width).map(text) } else { None }),
        (0, shows(Panel::Observer).then(|| text(observer::page(frame, width)))),
        (5, if shows(Panel::Face) { face::page(state, frame, width).map(text) } else { None }),
        (
            1,
            (shows(Panel::Algorithm) && faces > 0)
                .then(|| text(algorithm::page(state, frame, activity, width))),
        ),
        (1, (shows(Panel::Faces) && faces == 0).then(|| text(cloud::page(state, frame, width)))),
        (4, (shows(Panel::Faces) && faces > 0).then(|| (rows(faces, 4), Slot::Table))),
    ];
    let slots: Vec<_> =
        slots.into_iter().filter_map(|(place, slot)| Some((place, slot?))).collect();
    let heights =
        layout::share(side.height, &Vec::from_iter(slots.iter().map(|(_, (claim, _))| *claim)));
    let mut placed: Vec<_> =
        slots.into_iter().zip(heights).filter(|(_, height)| *height > 0).collect();
    placed.sort_by_key(|((place, _), _)| *place);
    let mut top = side.y;
    let stack = |((_, (_, slot)), height)| {
        top += height;
        (slot, Rect::new(side.x + 1, top - height, width, height))
    };
    placed.into_iter().map(stack).collect()
}

/// Returns the rows of a slot under its title.
fn body(state: &State, is_wanted: impl Fn(&Slot) -> bool) -> Option<Rect> {
    let (_, area) =
        column(state, &Activity::default()).into_iter().find(|(slot, _)| is_wanted(slot))?;
    Some(Rect { y: area.y + 1, height: area.height - 1, ..area })
}

pub(super) fn table_area(state: &State) -> Option<Rect> {
    body(state, |slot| matches!(slot, Slot::Table))
}

pub(super) fn face_at(state: &State, cell: Position) -> Option<usize> {
    let area = table_area(state).filter(|area| area.contains(cell))?;
    Some(
        state
            .current_frame()?
            .table
            .window(area.height.into())
            .get(usize::from(cell.y - area.y))?
            .0,
    )
}

pub(super) fn list_row_at(state: &State, cell: Position) -> Option<usize> {
    let area = body(state, |slot| matches!(slot, Slot::List)).filter(|area| area.contains(cell))?;
    list::window(state, area.height.into()).nth(usize::from(cell.y - area.y))
}

/// Draws the whole screen, and returns the area that the picture took.
pub(super) fn draw(state: &State, activity: &Activity, screen: &mut Buffer) -> Rect {
    screen.resize(Rect::from((Position::ORIGIN, state.size)));
    screen.reset();
    let layout = state.layout();
    let picture = picture::draw(state, activity, layout.picture, screen);
    for (slot, area) in column(state, activity) {
        let rows = usize::from(area.height - 1);
        let page = match slot {
            Slot::Text(page) => Some(page),
            Slot::List => list::page(state, rows, area.width),
            Slot::Table => state.frame.as_ref().map(|frame| faces::page(frame, rows, area.width)),
        };
        page.inspect(|page| page.draw(area, screen));
    }
    timeline::draw(state, layout.timeline, screen);
    status::draw(state, activity, layout.status, screen);
    let above_status = Rect { height: layout.picture.height, ..screen.area };
    if let Some(error) = &state.error {
        error::draw(state, error, above_status, screen);
    }
    match state.popup {
        Some(Popup::Help { page }) => help::draw(page, state, screen),
        Some(Popup::Info) => info::draw(state, above_status, screen),
        None => {}
    }
    screen.content.iter_mut().for_each(|cell| cell.fg = text::legible(cell.fg, &state.profile));
    picture
}
