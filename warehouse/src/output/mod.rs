//! A plan laid out for programs and for people.

mod answer;
mod folder;
mod map;
mod page;
mod tables;

pub use answer::Answer;
pub use folder::Folder;
