//! Prints each figure with its target, as a row of a Markdown table.

use std::fmt;
use std::time::Duration;

#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub enum Figure {
    Time(Duration),
    Mebibytes(f64),
    Ratio(f64),
}

impl fmt::Display for Figure {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Time(time) => write!(out, "{:.0} ms", time.as_secs_f64() * 1000.0),
            Self::Mebibytes(size) => write!(out, "{size:.0} MiB"),
            Self::Ratio(ratio) => write!(out, "{ratio:.1} times"),
        }
    }
}

pub fn start(heading: &str) {
    println!("\n### {heading}\n\n| Work | Measured | Target | Met |\n|---|--:|--:|---|");
}

/// The figure and its target must be of the same variant.
pub fn row(work: &str, measured: Figure, target: Figure) {
    let is_met = if measured <= target { "yes" } else { "**no**" };
    println!("| {work} | {measured} | {target} | {is_met} |");
}

/// The target is `factor` times the floor.
pub fn row_against_floor(work: &str, time: Duration, floor: Duration, factor: u32) {
    let work = format!(
        "{work}, {:.1} times the floor of {}",
        time.div_duration_f64(floor),
        Figure::Time(floor)
    );
    row(&work, Figure::Time(time), Figure::Time(factor * floor));
}
