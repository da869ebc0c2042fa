//! Tests of floors and of a day's plan, from the files' text to the answer.

mod days;
mod grid;
mod reading;
mod seeded;
mod support;
