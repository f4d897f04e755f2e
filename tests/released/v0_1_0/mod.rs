//! Release 0.1.0. It uses no helper and no file from outside `tests/released`.

mod bench;
mod check;
mod environment;
mod faces;
mod flags;
mod folder;
mod formats;
mod formulas;
mod images;
mod info;
mod json;
mod library;
mod manual;
mod observer;
mod pick;
mod picture;
mod scene_files;
mod statuses;
mod text;
