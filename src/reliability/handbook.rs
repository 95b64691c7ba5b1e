//! The failure rate of a circuit by MIL-HDBK-217B, as Al-Kofahi gives it.

use crate::error::{shown, suggestion};

/// Each factor, and its value if none is given.
const FACTORS: [(&str, Option<f64>); 7] = [
    ("c1", None),
    ("c2", None),
    ("junction", None),
    ("environment", None),
    ("quality", None),
    ("learning", Some(1.0)),
    ("pins", Some(1.0)),
];

/// Reads `c1=0.01,c2=0.02,junction=50,...`, and returns failures an hour.
pub fn handbook_rate(text: &str) -> Result<f64, String> {
    let mut given = [None; FACTORS.len()];
    for item in text.split(',') {
        let (key, value) = item.split_once('=').unwrap_or((item, ""));
        let unknown =
            || format!("there is no factor `{}`; {}", shown(key), suggestion(key, FACTORS.map(|factor| factor.0)));
        let index = FACTORS.iter().position(|factor| factor.0.eq_ignore_ascii_case(key.trim())).ok_or_else(unknown)?;
        let (key, least) = (FACTORS[index].0, if FACTORS[index].0 == "junction" { -200.0 } else { 0.0 });
        let value = value.trim().parse::<f64>().ok().filter(|value| (least..=1e6).contains(value));
        if given[index]
            .replace(value.ok_or(format!("give {key} as a number from {least} to 1e6, as in {key}=1"))?)
            .is_some()
        {
            return Err(format!("{key} is given twice"));
        }
    }
    let mut values = [0.0; FACTORS.len()];
    for (index, (key, usual)) in FACTORS.into_iter().enumerate() {
        values[index] =
            given[index].or(usual).ok_or(format!("the factor {key} is missing; it depends on your part"))?;
    }
    let [c1, c2, junction, environment, quality, learning, pins] = values;
    let temperature = 0.1 * (-4794.0 * (1.0 / (junction + 273.0) - 1.0 / 298.0)).exp();
    super::units::as_rate(learning * quality * (c1 * temperature + c2 * environment) * pins / 1e6, false)
}
