//! Small files of the kinds that viewers get wrong, each with its right answer.

mod coplanar;
mod framing;
mod materials;
mod parts;
mod verdicts;
