//! The result of a campaign, and its totals.

use serde::Serialize;

use super::{Class, Condition, Finding, Sign};

pub struct Summary {
    pub condition: Condition,
    /// One for each fault.
    pub findings: Vec<Finding>,
    /// The same faults with one channel wrong, if the condition was that all agree.
    pub with_one_wrong: Option<Vec<Finding>>,
    pub shared_inputs: Vec<String>,
    pub is_out_of_time: bool,
}

#[derive(Debug, Default, PartialEq, Serialize)]
pub struct Counts {
    pub faults: u64,
    pub masked: u64,
    pub detected: u64,
    pub silent: u64,
    pub unsettled: u64,
    /// Faults that were seen to make a vote wrong.
    pub reach_vote: u64,
}

impl Counts {
    pub fn of<'a>(findings: impl IntoIterator<Item = &'a Finding>) -> Self {
        let mut counts = Self::default();
        for finding in findings {
            counts.faults += 1;
            counts.reach_vote += u64::from(finding.can(Sign::WrongVote) == Some(true));
            *match finding.class() {
                Class::Masked => &mut counts.masked,
                Class::Detected => &mut counts.detected,
                Class::Silent => &mut counts.silent,
                Class::Unsettled => &mut counts.unsettled,
            } += 1;
        }
        counts
    }
}

impl Summary {
    /// Whether some fault can show a sign; None if none was seen to, but not all were proved not to.
    pub fn can(&self, sign: Sign) -> Option<bool> {
        let answers = || self.findings.iter().map(|finding| finding.can(sign));
        if answers().any(|answer| answer == Some(true)) {
            Some(true)
        } else {
            answers().all(|answer| answer.is_some()).then_some(false)
        }
    }

    pub fn is_settled(&self) -> bool {
        !self.findings.iter().any(Finding::is_open)
    }

    /// What a fault does with one channel wrong, if it does not show while all agree.
    pub fn hidden(&self, fault: usize) -> Option<&Finding> {
        self.with_one_wrong
            .as_ref()
            .filter(|_| self.findings[fault].shows() == Some(false))
            .map(|findings| &findings[fault])
    }

    /// The finding in which a fault shows, if it does in any.
    pub fn telling(&self, fault: usize) -> &Finding {
        self.latent(fault).unwrap_or(&self.findings[fault])
    }

    pub fn latent(&self, fault: usize) -> Option<&Finding> {
        self.hidden(fault).filter(|finding| finding.shows() == Some(true))
    }
}
