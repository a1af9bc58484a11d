//! Observed against expected counts, on logarithmic axes.

use crate::statistics::Tally;

const DECADES: i32 = 5;
const STEP: f64 = 80.0;
const MARGIN: f64 = 64.0;
const SIDE: f64 = DECADES as f64 * STEP;

fn place(expected: f64, observed: f64) -> (f64, f64) {
    (MARGIN + STEP * expected.log10(), 16.0 + SIDE - STEP * observed.log10())
}

pub(crate) fn svg(series: &[(&str, Vec<Tally>)]) -> String {
    let ((left, bottom), (right, top)) = (place(1.0, 1.0), place(1e5, 1e5));
    let mut parts = vec![
        r#"<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 500 470" font-family="sans-serif" font-size="13" text-anchor="middle">"#.into(),
        r#"<rect width="500" height="470" fill="white"/>"#.into(),
        format!(r#"<path d="M{left} {top}V{bottom}H{right}M{left} {bottom}L{right} {top}" fill="none" stroke="gray"/>"#),
        format!(r#"<text x="{}" y="{}">expected draws of a class, by 1/|Aut|</text>"#, left + SIDE / 2.0, bottom + 42.0),
        format!(r#"<text transform="translate(14 {}) rotate(-90)">observed draws</text>"#, top + SIDE / 2.0),
    ];
    for count in (0..=DECADES).map(|decade| 10_f64.powi(decade)) {
        let (x, y) = place(count, count);
        parts.push(format!(r#"<text x="{x}" y="{}">{count}</text>"#, bottom + 18.0));
        parts.push(format!(
            r#"<text x="{}" y="{}" text-anchor="end">{count}</text>"#,
            left - 6.0,
            y + 4.0
        ));
    }
    for (((name, tallies), colour), line) in
        series.iter().zip(["#009e73", "#0072b2", "#d55e00"]).zip(1..)
    {
        let y = top + 18.0 * f64::from(line);
        parts.push(format!(
            r#"<g fill="{colour}"><text x="{}" y="{y}" text-anchor="start">● {name}</text>"#,
            left + 16.0
        ));
        for tally in tallies.iter().filter(|tally| tally.expected.min(tally.observed) >= 1.0) {
            let (x, y) = place(tally.expected, tally.observed);
            parts.push(format!(r#"<circle cx="{x:.1}" cy="{y:.1}" r="2.5" opacity=".6"/>"#));
        }
        parts.push("</g>".into());
    }
    parts.join("\n") + "\n</svg>\n"
}
