//! Surfaces s(u, v) given by three formulas.
//!
//! A *sample* is the surface's point at one (u, v), and a *patch* is the piece between four
//! neighbouring samples. The *curves* are those along which u or v is constant.

pub(crate) mod formula;
pub(crate) mod functions;
mod grid;
pub(crate) mod parser;
mod patches;
mod seams;
pub(crate) mod surface;
mod tokens;
