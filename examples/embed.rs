//! A model inside another ratatui program: `cargo run --release --example embed [FILE]`.
//!
//! With no file it shows a vibrating plate, which it makes from its own arrays.

use std::error::Error;
use std::f64::consts::PI;
use std::io::stdout;

use facetty::{Algorithm, Diagnostic, Model, Shading, Viewport};
use ratatui::crossterm::event::{self, DisableMouseCapture, EnableMouseCapture, KeyCode};
use ratatui::crossterm::execute;
use ratatui::layout::{Constraint, Layout};
use ratatui::widgets::{Block, Paragraph};
use ratatui::{DefaultTerminal, Frame};

const KEYS: &str = " arrows or a drag orbit, a click selects, a algorithm, s shading, q quits ";

fn main() -> Result<(), Box<dyn Error>> {
    let model = match std::env::args_os().nth(1) {
        Some(path) => Model::load(path).map_err(|error| error.to_string())?,
        None => plate()?,
    };
    let mut terminal = ratatui::try_init()?;
    let result = execute!(stdout(), EnableMouseCapture)
        .and_then(|()| run(&mut terminal, Viewport::new(model)));
    let released = execute!(stdout(), DisableMouseCapture);
    ratatui::restore();
    Ok(result.and(released)?)
}

/// A square of quadrilaterals, with its deflection as a field.
fn plate() -> Result<Model, Diagnostic> {
    const SIDE: u32 = 33;
    let vertex = |index: u32| {
        let [x, y] = [index % SIDE, index / SIDE].map(|step| f64::from(step) / f64::from(SIDE - 1));
        [x, y, 0.15 * (2.0 * PI * x).sin() * (3.0 * PI * y).sin()]
    };
    let vertices = Vec::from_iter((0..SIDE * SIDE).map(vertex));
    let corners = (0..SIDE * (SIDE - 1)).filter(|index| index % SIDE < SIDE - 1);
    let faces = corners.map(|first| [first, first + 1, first + SIDE + 1, first + SIDE]);
    let deflection = Vec::from_iter(vertices.iter().map(|&[_, _, z]| z));
    Model::from_faces("plate", &vertices, faces)?.with_vertex_field("deflection", &deflection)
}

fn run(terminal: &mut DefaultTerminal, mut viewport: Viewport) -> std::io::Result<()> {
    let mut algorithms =
        [Algorithm::Painter, Algorithm::Raycast, Algorithm::Zbuffer].iter().cycle();
    let mut shadings = [Shading::Flat, Shading::HiddenLine, Shading::Auto].iter().cycle();
    loop {
        // Drawing waits for the last of the events that have come, so it never lags behind them.
        if !event::poll(std::time::Duration::ZERO)? {
            terminal.draw(|frame| draw(frame, &mut viewport))?;
        }
        let event = event::read()?;
        if viewport.handle_event(&event) {
            continue;
        }
        let options = &mut viewport.options;
        match event.as_key_press_event().map(|key| key.code) {
            Some(KeyCode::Char('q')) => return Ok(()),
            Some(KeyCode::Char('a')) if let Some(&next) = algorithms.next() => {
                options.algorithm = next;
            }
            Some(KeyCode::Char('s')) if let Some(&next) = shadings.next() => options.shading = next,
            _ => {}
        }
    }
}

fn draw(frame: &mut Frame, viewport: &mut Viewport) {
    let [picture, report] =
        Layout::vertical([Constraint::Fill(1), Constraint::Length(2)]).areas(frame.area());
    let title = format!(" {:?}, {:?} ", viewport.options.algorithm, viewport.options.shading);
    let border = Block::bordered().title(title).title_bottom(KEYS);
    frame.render_widget(&mut *viewport, border.inner(picture));
    frame.render_widget(border, picture);

    if let Some(index) = viewport.selected
        && let Some(face) = viewport.face(index)
    {
        let [a, b, c, d] = face.plane;
        let text = format!(
            "Face {index}: {:?}, {:?}\n{a:.2e} x {b:+.2e} y {c:+.2e} z {d:+.2e} = 0",
            face.side, face.visibility
        );
        frame.render_widget(Paragraph::new(text), report);
    }
}
