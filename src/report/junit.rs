//! Results for CI servers: one test case a voter, design or finding. An inconclusive one is an error, never a pass.

use std::time::Duration;

use quick_junit::{NonSuccessKind, Report, TestCase, TestCaseStatus, TestSuite};

use super::Page;
use crate::check::Verdict;
use crate::error::{Error, Result};

pub struct Outcome {
    pub verdict: Verdict,
    pub page: Page,
    pub time: Duration,
}

pub fn xml(command: &str, outcomes: &[Outcome]) -> Result<String> {
    let mut suite = TestSuite::new(format!("votersmith {command}"));
    for Outcome { verdict, page, time } in outcomes {
        let mut status = match verdict {
            Verdict::Pass => TestCaseStatus::success(),
            Verdict::Fail => TestCaseStatus::non_success(NonSuccessKind::Failure),
            Verdict::Inconclusive => TestCaseStatus::non_success(NonSuccessKind::Error),
        };
        status
            .set_type(verdict.to_string())
            .set_message(page.text.lines().next().unwrap_or_default())
            .set_description(&page.text);
        let shard = page.json["shard"].as_str().map_or(String::new(), |shard| format!(" shard {shard}"));
        let mut case = TestCase::new(format!("{}{shard}", page.json["name"].as_str().unwrap_or_default()), status);
        case.set_classname("votersmith").set_time(*time).set_system_out(&page.text);
        suite.add_test_case(case);
    }
    let mut report = Report::new("votersmith");
    report.add_test_suite(suite);
    report.to_string().map_err(Error::bug)
}
