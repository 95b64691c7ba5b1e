//! The main job.

use crate::shell::Shell;

#[test]
fn the_committed_catalogue_is_current_and_proved() {
    let table = Shell::new().good("cd \"$ROOT\" && votersmith build --check");
    assert!(table.lines().skip(1).all(|line| line.contains(" pass ") && line.ends_with("up to date")), "{table}");
}

#[test]
fn the_command_in_a_header_makes_the_same_bytes_again() {
    let shell = Shell::new();
    shell.good(
        "votersmith build --name v --inputs 4 --spares 1 --control external --registered --reset sync-high --packed",
    );
    for file in ["generated/v.v", "generated/v.vhd"] {
        let text = shell.read(file);
        let command = text.lines().find_map(|line| line.find("  votersmith ").map(|start| &line[start..])).unwrap();
        assert_eq!(shell.good(command), text);
    }
}

#[test]
fn check_finds_edited_and_missing_files_and_writes_nothing() {
    let shell = Shell::new();
    shell.good("votersmith build --width 2 --out 'my rtl' && votersmith build --width 2 --out 'my rtl' --check");
    shell.good("cd 'my rtl' && echo '// edit' >> generated/voter.v && rm synth/voter.ys");
    let (status, json) = shell.json("build --width 2 --out 'my rtl' --check");
    assert_eq!(
        (status, &json["stale"]),
        (1, &serde_json::json!(["my rtl/generated/voter.v", "my rtl/synth/voter.ys"]))
    );
    assert!(!shell.path("my rtl/synth/voter.ys").exists());
}

#[test]
fn a_file_of_the_users_is_never_overwritten() {
    let shell = Shell::new();
    shell.write("votersmith.toml", "[[voter]]\nname = 'first'\n[[voter]]\nname = 'second'\n");
    shell.write("generated/second.vhd", "-- mine\n");
    assert_eq!(shell.run("votersmith build").status, 2);
    assert_eq!(shell.good("find generated -type f; cat generated/*"), "generated/second.vhd\n-- mine\n");
}

#[test]
fn an_inconclusive_voter_is_written_and_marked() {
    let shell = Shell::new();
    let (status, json) = shell.json("build --inputs 31 --timeout 0.000001");
    assert_eq!((status, json["verdict"].as_str()), (3, Some("inconclusive")));
    assert!(shell.read("generated/voter.v").starts_with("// NOT PROVED"));
    assert!(shell.read("generated/voter.vhd").starts_with("-- NOT PROVED"));
    shell.good("votersmith build --inputs 31");
    assert!(!shell.read("generated/voter.v").contains("NOT PROVED"));
}

#[test]
fn two_voters_can_share_a_design() {
    let script = "for n in a b; do votersmith build --name $n --protect dual; done > /dev/null; \
        iverilog -Wall -o both generated/*.v 2>&1 && ghdl -a generated/*.vhd 2>&1";
    assert_eq!(Shell::new().good(script), "");
}

#[test]
fn a_closed_pipe_keeps_the_exit_status_and_is_silent() {
    let ran = Shell::new().run("votersmith table --inputs 15 | head -n 1");
    assert_eq!((ran.status, ran.stderr.as_str()), (0, ""));
}
