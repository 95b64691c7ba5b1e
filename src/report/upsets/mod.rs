//! The `upsets` report.

mod causes;
mod json;
mod replay;
mod text;

use std::time::Duration;

pub use replay::{page as replay, testbench};
use serde_json::json;

use super::junit::Outcome;
use super::{Block, Page};
use crate::prove::Verdict;
use crate::upsets::analysis::Class;
use crate::upsets::{Cause, Finding, Upsets};

pub fn page(upsets: &Upsets) -> Page {
    text::page(upsets, json::object(upsets)).and(super::comparison::page(&upsets.comparison))
}

/// One test case for the design, and one for each finding that keeps it from passing.
pub fn test_cases(upsets: &Upsets, time: Duration) -> Vec<Outcome> {
    let case = |finding: &Finding| Outcome {
        verdict: if finding.class == Class::Unsettled { Verdict::Inconclusive } else { Verdict::Fail },
        page: Page::new(
            text::group(upsets, &[finding]).iter().map(Block::text).collect::<String>().trim_start().into(),
            json!({"name": format!("{}.{}", upsets.name(), finding.label())}),
        ),
        time: Duration::ZERO,
    };
    let failing =
        upsets.findings.iter().filter(|finding| finding.weight() != Class::Heals && finding.cause != Cause::Misread);
    [Outcome { verdict: upsets.verdict(), page: page(upsets), time }].into_iter().chain(failing.map(case)).collect()
}
