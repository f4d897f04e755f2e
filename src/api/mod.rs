//! The library's public names, as a thin layer over the rest.

#[cfg(feature = "crossterm")]
mod events;
mod frame;
mod model;
mod model_view;
mod options;
mod viewport;

pub use self::frame::{Face, Frame, Hit, Image};
pub use self::model::Model;
pub use self::model_view::ModelView;
pub use self::options::{Display, Options};
pub use self::viewport::Viewport;
