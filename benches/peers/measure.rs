//! Timing, and figures as a table shows them.

use std::hint::black_box;
use std::time::Instant;

/// The least time of one call over about 0.2 s, which is how the peers are timed too.
pub(crate) fn least_seconds<T>(mut work: impl FnMut() -> T) -> f64 {
    let (start, mut least) = (Instant::now(), f64::INFINITY);
    while start.elapsed().as_secs_f64() < 0.2 {
        let run = Instant::now();
        black_box(work());
        least = least.min(run.elapsed().as_secs_f64());
    }
    least
}

/// The mean time of one call over about a second, for work that differs from call to call.
pub(crate) fn mean_seconds<T>(mut work: impl FnMut() -> T) -> f64 {
    let (start, mut calls) = (Instant::now(), 0.0);
    while calls < 5.0 || start.elapsed().as_secs_f64() < 1.0 {
        black_box(work());
        calls += 1.0;
    }
    start.elapsed().as_secs_f64() / calls
}

pub(crate) fn geometric_mean(values: impl Iterator<Item = f64> + Clone) -> f64 {
    (values.clone().map(f64::ln).sum::<f64>() / values.count() as f64).exp()
}

/// A positive number to two significant digits.
pub(crate) fn rounded(value: f64) -> String {
    let magnitude = value.log10().floor() as i32 - 1;
    let unit = 10_f64.powi(magnitude);
    format!("{:.*}", (-magnitude).max(0) as usize, (value / unit).round() * unit)
}

pub(crate) fn duration(seconds: f64) -> String {
    match seconds {
        ..1e-3 => format!("{} µs", rounded(seconds * 1e6)),
        1e-3..1.0 => format!("{} ms", rounded(seconds * 1e3)),
        1.0..f64::INFINITY => format!("{} s", rounded(seconds)),
        _ => "none".into(),
    }
}

/// The cells for our time, a peer's time and their ratio.
pub(crate) fn comparison(ours: f64, theirs: f64) -> String {
    let ratio = if theirs.is_finite() { rounded(theirs / ours) } else { "".into() };
    format!("{} | {} | {ratio}", duration(ours), duration(theirs))
}

pub(crate) fn heading(title: &str, columns: &[&str]) {
    println!("\n### {title}\n\n| {} |\n|{}", columns.join(" | "), "---|".repeat(columns.len()));
}

/// A line of Linux's report on this process, in bytes.
pub(crate) fn memory(field: &str) -> Option<f64> {
    let status = std::fs::read_to_string("/proc/self/status").ok()?;
    let kilobytes = status.lines().find_map(|line| line.strip_prefix(field))?;
    Some(kilobytes.trim().strip_suffix(" kB")?.parse::<f64>().ok()? * 1024.0)
}
