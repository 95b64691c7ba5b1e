//! The `faults` report.

use indexmap::IndexSet;
use serde_json::{Value, json};

use super::{Page, columns, merged, named, row};
use crate::faults::{Campaign, Condition, Counts, Finding, Names, Replayed, Sign, Summary};
use crate::spec::word_for;
use crate::words::{counted, grouped};

const MOST_SITES_SHOWN: usize = 6;

pub fn page(name: &str, campaign: &Campaign, summary: &Summary, lists: bool) -> Page {
    let (names, counts) = (campaign.names(), Counts::of(&summary.findings));
    let sites = |findings: &[Finding], defeats: Option<bool>| -> IndexSet<String> {
        let all = campaign.faults.iter().zip(findings);
        all.filter(|(_, finding)| finding.can(Sign::Defeats) == defeats).map(|(fault, _)| names.site(fault)).collect()
    };
    let (single_points, open_points) = (sites(&summary.findings, Some(true)), sites(&summary.findings, None));
    let mut rows = vec![
        row!["masked", grouped(counts.masked), "proved: the vote stays right and no flag rises"],
        row!["detected", grouped(counts.detected), "something tells, and is proved to whenever the vote is wrong"],
        row!["silent", grouped(counts.silent), "a wrong vote, and nothing tells"],
    ];
    let advice = if summary.is_out_of_time { "; raise --timeout" } else { "" };
    rows.extend(
        (counts.unsettled > 0)
            .then(|| row!["unsettled", grouped(counts.unsettled), format!("neither seen nor proved{advice}")]),
    );
    rows.push(row![
        "reach the vote",
        grouped(counts.reach_vote),
        format!("{:.1}% of all faults", 100.0 * share(&counts))
    ]);
    rows.push(row!["single points", grouped(single_points.len() as u64), some_of(&single_points)]);
    rows.extend(
        (!open_points.is_empty())
            .then(|| row!["not ruled out", grouped(open_points.len() as u64), some_of(&open_points)]),
    );
    rows.push(row!["shared inputs", summary.shared_inputs.len(), summary.shared_inputs.join(", ")]);
    let mut text = format!(
        "{name}: {}, {}\n{}",
        counted(counts.faults, "fault"),
        in_words(summary.condition),
        columns(&rows, "  ", "<><")
    );
    let mut json = merged(
        named(name, &counts),
        json!({
            "single_points": single_points, "shared_inputs": summary.shared_inputs, "condition": word_for(summary.condition),
            "share_reaching_vote": share(&counts), "unsettled_points": open_points, "latent": null,
        }),
    );
    if let Some(wider) = &summary.with_one_wrong {
        let points: IndexSet<String> = sites(wider, Some(true)).difference(&single_points).cloned().collect();
        let latent = latent(summary, &points, &sites(wider, None));
        text += &latent.text;
        json["latent"] = latent.json;
    }
    if lists {
        let findings: Vec<Value> =
            (0..campaign.faults.len()).map(|index| finding(campaign, &names, summary, index)).collect();
        text += &columns(&findings.iter().map(finding_row).collect::<Vec<_>>(), "", "");
        json["findings"] = findings.into();
    }
    Page { text, json }
}

fn latent(summary: &Summary, points: &IndexSet<String>, open_points: &IndexSet<String>) -> Page {
    let all = 0..summary.findings.len();
    let counts = Counts::of(all.clone().filter_map(|fault| summary.latent(fault)));
    let unknown =
        all.filter_map(|fault| summary.hidden(fault)).filter(|finding| finding.shows().is_none()).count() as u64;
    let unsettled = counts.unsettled + unknown;
    let mut rows = vec![
        row!["detected", grouped(counts.detected)],
        row!["silent", grouped(counts.silent)],
        row!["hide a flag", grouped(counts.masked)],
    ];
    rows.extend((counts.unsettled > 0).then(|| row!["class unsettled", grouped(counts.unsettled)]));
    rows.push(row!["further points", grouped(points.len() as u64), some_of(points)]);
    rows.extend(
        (!open_points.is_empty())
            .then(|| row!["not ruled out", grouped(open_points.len() as u64), some_of(open_points)]),
    );
    let more = if unknown > 0 { format!("; {} more may be", grouped(unknown)) } else { String::new() };
    let text = format!(
        "  {} of the masked are latent, and show {}{more}\n{}",
        grouped(counts.faults),
        in_words(Condition::OneWrong),
        columns(&rows, "    ", "<><")
    );
    let json = json!({
        "faults": counts.faults, "detected": counts.detected, "silent": counts.silent, "hide_a_flag": counts.masked,
        "unsettled": unsettled, "single_points": points, "unsettled_points": open_points,
    });
    Page { text, json }
}

pub fn replay(name: &str, campaign: &Campaign, summary: &Summary, replayed: &Replayed) -> Page {
    let found = finding(campaign, &campaign.names(), summary, 0);
    let cycles = replayed.run.cycles.len();
    let shows = (summary.telling(0).shows() == Some(true)).then(|| cycles - 1);
    let ending = shows.map_or(format!("does not show in {}", counted(cycles as u64, "cycle")), |cycle| {
        format!("shows in cycle {cycle}")
    });
    let text = format!(
        "{}  {}, it strikes in cycle {} and {ending}\n",
        columns(&[finding_row(&found)], "", ""),
        in_words(replayed.condition),
        replayed.strikes
    );
    Page {
        text,
        json: merged(
            named(name, found),
            json!({"condition": word_for(replayed.condition), "strikes": replayed.strikes, "shows": shows}),
        ),
    }
}

fn finding(campaign: &Campaign, names: &Names, summary: &Summary, index: usize) -> Value {
    let (fault, finding) = (&campaign.faults[index], &summary.findings[index]);
    json!({
        "fault": names.fault(fault), "site": names.site(fault), "kind": fault.kind(), "branch_of": names.stem(fault),
        "class": finding.class(), "single_point": finding.can(Sign::Defeats), "latent": summary.latent(index).map(Finding::class),
    })
}

fn finding_row(finding: &Value) -> Vec<String> {
    let notes = [
        (finding["single_point"] == true).then(|| "single point".into()),
        finding["latent"]
            .as_str()
            .map(|class| format!("latent: {}", if class == "masked" { "hides a flag" } else { class })),
        finding["branch_of"].as_str().map(|stem| format!("branch of {stem}")),
    ];
    let word = |key: &str| finding[key].as_str().unwrap_or_default();
    row![word("fault"), word("class"), notes.into_iter().flatten().collect::<Vec<String>>().join("; ")]
}

fn share(counts: &Counts) -> f64 {
    counts.reach_vote as f64 / counts.faults.max(1) as f64
}

fn in_words(condition: Condition) -> &'static str {
    match condition {
        Condition::Agreeing => "with all channels agreeing",
        Condition::OneWrong => "with one channel wrong",
        Condition::Any => "for any inputs",
    }
}

fn some_of(sites: &IndexSet<String>) -> String {
    let more = (sites.len() > MOST_SITES_SHOWN).then_some("...");
    sites.iter().take(MOST_SITES_SHOWN).map(String::as_str).chain(more).collect::<Vec<_>>().join(", ")
}
