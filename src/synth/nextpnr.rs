//! nextpnr: place and route for iCE40.

use crate::design::Workspace;
use crate::error::{Error, Result};
use crate::tools::Tool;

impl Workspace {
    /// The highest clock rate of a synthesised design, in MHz.
    pub fn place_and_route(&self, json: &str) -> Result<f64> {
        let program = &Tool::Nextpnr.find()?[0];
        let finished =
            self.run(program, &["--hx8k", "--package", "ct256", "--seed", "1", "--timing-allow-fail", "--json", json])?;
        let last = finished.errors.lines().rfind(|line| line.contains("Max frequency for clock"));
        let rate = last.and_then(|line| line.split(" MHz").next()?.rsplit(' ').next()?.parse().ok());
        rate.filter(|_| finished.succeeded).ok_or_else(|| Error::new(self.complaint(program, &finished)))
    }
}
