//! `reliability`, `plan` and `report`, the last in a real browser.

use serde_json::{Value, json};

use crate::shell::Shell;

#[test]
fn options_reach_the_model_and_json_keeps_every_digit() {
    let shell = Shell::new();
    let rows = include_str!("../cases/reliability.csv").lines().skip(2).map(|row| row.split(',').collect::<Vec<_>>());
    for cells in rows.filter(|cells| ["052", "063", "083", "086", "090", "095", "098"].contains(&&cells[0][..3])) {
        let names = "need inputs spares dormancy rate repair-rate crews coverage voter-rate voters stages".split(' ');
        let mut flags: String = names.zip(&cells[1..]).map(|(name, value)| format!(" --{name} {value}")).collect();
        if !cells[13].is_empty() {
            flags += &format!(" --{} {}", if cells[12] == "mission_time" { "goal" } else { "time" }, cells[13]);
        }
        let value = shell.json(&format!("reliability{flags}")).1[cells[12]].as_f64().unwrap();
        assert!((value / cells[14].parse::<f64>().unwrap() - 1.0).abs() < 1e-9, "{flags}: {value}");
    }
    let alone = shell.json("reliability --inputs 1 --rate 1").1;
    assert_eq!([alone.get("availability"), alone.get("crossover")], [Some(&Value::Null); 2]);
}

#[test]
fn scrubbing_holds_to_nine_digits() {
    let shell = Shell::new();
    let rows: Vec<Vec<&str>> =
        include_str!("../cases/scrubbing.csv").lines().skip(1).map(|row| row.split(',').collect()).collect();
    assert_eq!(rows.len(), 14);
    for cells in rows {
        let value = shell.json(&format!("reliability {}", cells[0])).1[cells[1]].as_f64().unwrap();
        assert!((value / cells[2].parse::<f64>().unwrap() - 1.0).abs() < 1e-9, "{cells:?}: {value}");
    }
    let by_bits = shell.json("reliability --bits 240k --bit-rate 1e-7/d --scrub 15min --time 5y").1;
    assert!((by_bits["unreliability"].as_f64().unwrap() / 0.032_324_823_471_775 - 1.0).abs() < 1e-9);
}

#[test]
fn extreme_values_give_an_answer_or_a_reason() {
    let shell = Shell::new();
    for (low, high) in [("1e-40", "1e40"), ("1e40", "1e-40"), ("1e40", "1e40"), ("1e-40", "1e-40"), ("1", "0")] {
        for command in [
            format!(
                "reliability --inputs 9 --rate {low} --repair-rate {high} --time {high} --goal 1-1e-200 --plot p.svg --csv c.csv"
            ),
            format!(
                "reliability --spares 2 --rate {low} --voter-rate {high} --voters 3 --time {low} --stages 1000000 --coverage 0"
            ),
            format!(
                "reliability --spares 1 --rate {low} --scrub {low} --time {high} --goal 0.5 --coverage 0.5 --csv c.csv"
            ),
            format!("reliability --rate {low} --time {high} --goal 0.5"),
            format!("reliability standby --rate {low} --switch-rate {high} --time {high}"),
            format!("reliability monitor --rate {low} --period {low} --time {high} --intermittent 1 --modules 2"),
            format!(
                "reliability retry --task {low} --reconfigure {high} --vote-time 0 --rate {high} --lasting {low} --permanent-rate {high} --votes 2 --tasks 9"
            ),
            format!("plan --module-gates 1 --rate {low} --time {high} --goal 0.5"),
            "reliability modules 0 1 0 && votersmith reliability series 0 1".into(),
        ] {
            let ran = shell.run(&format!("votersmith {command}"));
            let is_clean = !ran.stdout.contains("NaN") && !ran.stdout.contains("inf");
            assert!(
                is_clean && (ran.status == 0 || (ran.status == 2 && ran.stderr.starts_with("error: "))),
                "{command}: {ran:?}"
            );
        }
    }
}

#[test]
fn a_planned_design_builds_and_is_as_reliable_as_promised() {
    let shell = Shell::new();
    let mission = "--module-gates 50000 --rate 500FIT --time 15y";
    let plan = shell.json(&format!("plan {mission} --goal 0.999 --width 8")).1;
    for design in plan["designs"].as_array().unwrap() {
        let command = design["command"].as_str().unwrap();
        shell.good(command);
        let again = shell
            .json(&format!(
                "reliability {} {mission} --stages {}",
                command.trim_start_matches("votersmith build"),
                design["stages"]
            ))
            .1;
        assert!(
            again["unreliability"] == design["unreliability"] && again["reliability"].as_f64().unwrap() >= 0.999,
            "{design}"
        );
    }
    assert_eq!(plan["designs"].as_array().unwrap().len(), 5);
}

#[test]
fn curves_hold_the_closed_forms() {
    let shell = Shell::new();
    shell.good("votersmith reliability --spares 1 --rate 1 --csv curves.csv --plot curves.svg");
    shell.good("python3 -c 'import xml.dom.minidom as xml; assert len(xml.parse(\"curves.svg\").getElementsByTagName(\"polyline\")) > 4'");
    let table = shell.read("curves.csv");
    assert!(table.starts_with("time in hours,one module,plain TMR,plain five-way,voter\n"));
    let row: Vec<f64> = table
        .lines()
        .find(|row| row.starts_with("1e0,"))
        .unwrap()
        .split(',')
        .map(|cell| cell.parse().unwrap())
        .collect();
    let r = (-1f64).exp();
    assert!(
        (row[2] - 1.0 + 3.0 * r * r - 2.0 * r.powi(3)).abs() < 1e-12
            && (row[4] - 1.0 + 6.0 * r * r - 8.0 * r.powi(3) + 3.0 * r.powi(4)).abs() < 1e-12
    );
}

/// Runs in the page, and leaves what it measured as the page's only text.
const PROBE: &str = r#"<script>addEventListener('load', () => {
  const all = selector => [...document.querySelectorAll(selector)];
  const sticksOut = text => { const [own, frame] = [text, text.ownerSVGElement].map(node => node.getBoundingClientRect());
    return own.left < frame.left - 1 || own.right > frame.right + 1 || own.top < frame.top - 1 || own.bottom > frame.bottom + 1; };
  document.body.textContent = '@' + JSON.stringify({
    title: [...all('h1')[0].textContent].map(letter => letter.codePointAt(0)), scripts: all('script').length - 1,
    fetched: performance.getEntriesByType('resource').length, links: all('[src], [href]:not([href^="\#"]):not([href^="data:"])').length,
    pictures: all('svg').filter(svg => svg.getBoundingClientRect().height > 50).length, cut: all('svg text').filter(sticksOut).length,
    scrolls: document.documentElement.scrollWidth > innerWidth, verdicts: all('.verdict').map(node => node.textContent),
    pasted: all('pre').length, ragged: all('table').filter(table => new Set([...table.rows].map(row => row.cells.length)).size != 1).length,
    absent: all('p').filter(node => node.textContent.startsWith('Not run')).length, masked: all('figcaption').filter(node => node.textContent.includes('vote masks')).length,
  }) + '@';
})</script>"#;

#[test]
fn the_report_shows_whole_in_a_browser_and_keeps_text_as_text() {
    let shell = Shell::new();
    let title = "</title><script>alert(1)</script><img src=x> & «é»";
    shell.write("three.toml", "[[voter]]\nname = 'plain'\n[[voter]]\nname = 'pair'\ninputs = 2\nthreshold = 1\n[[voter]]\nname = 'whole'\nwidth = 20\nspares = 1\nsync = 2\nretry = 2\nrestarts = 1\nadaptive = 1\nregistered = true\nprotect = 'triple'");
    shell.good(&format!("votersmith report three.toml --out page.html --faults --rate 500FIT --time 15y --module-gates 90000 --title '{title}'"));
    shell.write("probed.html", shell.read("page.html") + PROBE);
    // Its own sandbox cannot start as root, and it is kept from looking anything up.
    let browser = "chromium --headless $( ((EUID)) || echo --no-sandbox) --user-data-dir=profile --disable-background-networking --host-resolver-rules='MAP * ~NOTFOUND'";
    for width in [500, 1200] {
        let page = shell.good(&format!("{browser} --window-size={width},900 --dump-dom probed.html"));
        let seen: Value = serde_json::from_str(page.rsplit('@').nth(1).unwrap()).unwrap();
        let title: Vec<u32> = title.chars().map(u32::from).collect();
        let expected = json!({"title": title, "scripts": 0, "fetched": 0, "links": 0, "pictures": 9, "cut": 0, "scrolls": false, "verdicts": ["logic: pass", "3 single points of failure", "logic: pass", "3 single points of failure", "logic: pass", "no single point of failure inside the voter"], "absent": 3, "masked": 2, "pasted": 0, "ragged": 0});
        assert_eq!(seen, expected, "at {width} pixels");
    }
    let pages =
        shell.good(&format!("{browser} --print-to-pdf=page.pdf page.html && grep -ac '^<</Type /Page$' page.pdf"));
    assert!((3..=14).contains(&pages.trim().parse::<u32>().unwrap()), "{pages}");
}
