//! The `faults` report.

use indexmap::IndexSet;
use serde_json::{Value, json};

use super::{Block, Page, columns, merged, named, row};
use crate::faults::{Campaign, Condition, Counts, Finding, Names, Replayed, Sign, Summary};
use crate::numbers::{counted, grouped};

const MOST_SITES_SHOWN: usize = 6;

pub fn page(name: &str, campaign: &Campaign, summary: &Summary, lists: bool) -> Page {
    let (names, counts) = (campaign.names(), Counts::of(&summary.findings));
    let sites = |findings: &[Finding], defeats: Option<bool>| -> IndexSet<String> {
        let all = campaign.faults.iter().zip(findings);
        all.filter(|(_, finding)| finding.can(Sign::Defeats) == defeats).map(|(fault, _)| names.site(fault)).collect()
    };
    let (single_points, open_points) = (sites(&summary.findings, Some(true)), sites(&summary.findings, None));
    let mut rows = vec![
        row!["masked", grouped(counts.masked), "proved never to change the vote or to raise a flag"],
        row![
            "detected",
            grouped(counts.detected),
            "an output shows the fault, and is proved to show it whenever the vote is wrong"
        ],
        row!["silent", grouped(counts.silent), "the vote can be wrong while no output shows it"],
    ];
    let advice = if summary.is_out_of_time { "; raise --timeout" } else { "" };
    rows.extend((counts.unsettled > 0).then(|| {
        row![
            "unsettled",
            grouped(counts.unsettled),
            format!("no run showed an effect, and no proof ruled one out{advice}")
        ]
    }));
    rows.push(row![
        "can corrupt the vote",
        grouped(counts.reach_vote),
        format!("{:.1}% of all faults", 100.0 * share(&counts))
    ]);
    rows.push(row!["single points of failure", grouped(single_points.len() as u64), some_of(&single_points)]);
    rows.extend(
        (!open_points.is_empty())
            .then(|| row!["possible single points", grouped(open_points.len() as u64), some_of(&open_points)]),
    );
    rows.push(row!["unvoted inputs", summary.shared_inputs.len(), summary.shared_inputs.join(", ")]);
    let title = format!(
        "{name}: {} injected into the voter, one at a time, {}",
        counted(counts.faults, "fault"),
        in_words(summary.condition)
    );
    let mut blocks = vec![Block::table(head(), rows, "<><")];
    let mut json = merged(
        named(name, &counts),
        json!({
            "single_points": single_points, "shared_inputs": summary.shared_inputs, "condition": summary.condition.name(),
            "share_reaching_vote": share(&counts), "unsettled_points": open_points, "latent": null,
        }),
    );
    if let Some(wider) = &summary.with_one_wrong {
        let points: IndexSet<String> = sites(wider, Some(true)).difference(&single_points).cloned().collect();
        let latent = latent(summary, &points, &sites(wider, None));
        blocks.extend(latent.blocks);
        json["latent"] = latent.json;
    }
    let mut page = Page::of(&title, blocks, json);
    if lists {
        let findings: Vec<Value> =
            (0..campaign.faults.len()).map(|index| finding(campaign, &names, summary, index)).collect();
        page.text += &columns(&findings.iter().map(finding_row).collect::<Vec<_>>(), "", "");
        page.json["findings"] = findings.into();
    }
    page
}

fn head() -> Vec<String> {
    row!["Class", "Count", "Meaning, or where"]
}

fn latent(summary: &Summary, points: &IndexSet<String>, open_points: &IndexSet<String>) -> Page {
    let all = 0..summary.findings.len();
    let counts = Counts::of(all.clone().filter_map(|fault| summary.latent(fault)));
    let unknown =
        all.filter_map(|fault| summary.hidden(fault)).filter(|finding| finding.shows().is_none()).count() as u64;
    let unsettled = counts.unsettled + unknown;
    let mut rows = vec![
        row!["detected", grouped(counts.detected), "an output then shows the fault"],
        row!["silent", grouped(counts.silent), "the vote can then be wrong while no output shows it"],
        row!["suppress a flag", grouped(counts.masked), "the vote stays right, but a flag that should rise does not"],
    ];
    rows.extend(
        (counts.unsettled > 0)
            .then(|| row!["unsettled", grouped(counts.unsettled), "seen to be latent, but of unknown effect"]),
    );
    rows.push(row!["new single points of failure", grouped(points.len() as u64), some_of(points)]);
    rows.extend(
        (!open_points.is_empty())
            .then(|| row!["possible single points", grouped(open_points.len() as u64), some_of(open_points)]),
    );
    let more = if unknown > 0 { format!(" Another {} may be latent.", grouped(unknown)) } else { String::new() };
    let sentence = format!(
        "Of the masked faults, {} are latent: they take effect only once a channel is faulty too.{more}",
        grouped(counts.faults)
    );
    let json = json!({
        "faults": counts.faults, "detected": counts.detected, "silent": counts.silent, "hide_a_flag": counts.masked,
        "unsettled": unsettled, "single_points": points, "unsettled_points": open_points,
    });
    Page::of("", vec![Block::sentence(sentence), Block::details(head(), rows, "<><")], json)
}

pub fn replay(name: &str, campaign: &Campaign, summary: &Summary, replayed: &Replayed) -> Page {
    let found = finding(campaign, &campaign.names(), summary, 0);
    let cycles = replayed.run.cycles.len();
    let shows = (summary.telling(0).shows() == Some(true)).then(|| cycles - 1);
    let ending = shows.map_or(format!("does not show in {}", counted(cycles as u64, "cycle")), |cycle| {
        format!("shows in cycle {cycle}")
    });
    let text = format!(
        "{}  In a run {}, the fault is injected in cycle {} and {ending}.\n",
        columns(&[finding_row(&found)], "", ""),
        in_words(replayed.condition),
        replayed.strikes
    );
    Page::new(
        text,
        merged(
            named(name, found),
            json!({"condition": replayed.condition.name(), "strikes": replayed.strikes, "shows": shows}),
        ),
    )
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
        (finding["single_point"] == true).then(|| "single point of failure".into()),
        finding["latent"]
            .as_str()
            .map(|class| format!("latent: {}", if class == "masked" { "suppresses a flag" } else { class })),
        finding["branch_of"].as_str().map(|stem| format!("on a fan-out branch of {stem}")),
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
        Condition::OneWrong => "with one channel faulty",
        Condition::Any => "with any inputs",
    }
}

fn some_of(sites: &IndexSet<String>) -> String {
    let more = (sites.len() > MOST_SITES_SHOWN).then_some("...");
    sites.iter().take(MOST_SITES_SHOWN).map(String::as_str).chain(more).collect::<Vec<_>>().join(", ")
}
