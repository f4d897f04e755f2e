//! A model inside another ratatui program: `cargo run --example embed -- scenes/torus.toml`.
//!
//! It draws into a buffer and prints that, so that it needs no particular ratatui backend. In a
//! full-screen program, pass the same widget to `Frame::render_widget`.

use std::error::Error;

use crossterm::style::{self, Stylize};
use facetty::{Model, ModelView};
use ratatui::buffer::Buffer;
use ratatui::layout::{Constraint, Layout, Rect};
use ratatui::style::Color;
use ratatui::widgets::{Block, Widget};

fn main() -> Result<(), Box<dyn Error>> {
    let model = Model::load(std::env::args().nth(1).unwrap_or("scenes/house.toml".into()))?;
    let mut buffer = Buffer::empty(Rect::new(0, 0, 78, 20));
    let panes: [Rect; 2] = Layout::horizontal([Constraint::Fill(1); 2]).areas(buffer.area);

    let mut camera = model.camera();
    for (pane, title) in panes.into_iter().zip([" As it opens ", " From behind "]) {
        let block = Block::bordered().title(title);
        ModelView::new(&model, camera).render(block.inner(pane), &mut buffer);
        block.render(pane, &mut buffer);
        camera.orbit(180.0, 0.0);
    }

    let convert = |color| match color {
        Color::Rgb(r, g, b) => style::Color::Rgb { r, g, b },
        _ => style::Color::Reset,
    };
    for row in buffer.content.chunks(buffer.area.width.into()) {
        row.iter().for_each(|cell| {
            print!("{}", cell.symbol().with(convert(cell.fg)).on(convert(cell.bg)))
        });
        println!();
    }
    Ok(())
}
