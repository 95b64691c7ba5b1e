//! Files as people save them give the same result as plain ones.

use crate::shell::Shell;

/// The same text in the encodings and line endings that editors use.
pub fn as_saved(text: &str) -> Vec<Vec<u8>> {
    let windows = text.replace('\n', "\r\n");
    let marked = format!("\u{feff}{windows}");
    vec![
        marked.clone().into_bytes(),
        marked.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        marked.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        windows.chars().map(|character| character as u8).collect(),
        text.trim_end().replace('\n', "\r").into_bytes(),
    ]
}

pub fn assert_same_result(command: &str, name: &str, plain: &str, others: impl IntoIterator<Item = Vec<u8>>) {
    let shell = Shell::new();
    let result = |content: &[u8]| {
        shell.write(&format!("mes données/{name}"), content);
        shell.good(&command.replace("FILE", &format!("'mes données/{name}'")))
    };
    let expected = result(plain.as_bytes());
    for other in as_saved(plain).into_iter().chain(others) {
        assert_eq!(result(&other), expected, "{}", String::from_utf8_lossy(&other));
    }
}

#[test]
fn spec_files() {
    assert_same_result("votersmith cost FILE", "a.toml", "# café\n[[voter]]\ninputs = 5\nwidth = 3\n", []);
}

#[test]
fn scenario_files() {
    let text = "# café\ncycles = 9\n[[fault]]\nkind = \"bit-flip\"\nchannel = 2\nstart = 4\n";
    assert_same_result("votersmith sim --width 4 --scenario FILE", "a.toml", text, []);
}

#[test]
fn stimulus_tables() {
    let spreadsheets = [
        "in0_i;in1_i;in2_i\n1,0;1,00;2\n255;0xff;8'hFF\n",
        "Bench run, 3 May\n\n,,\n IN2_I \t In0_i\tin1_i\n\t\t\n2\t1.0\t+1\n255\t255\t0b11111111\n\n",
        "sep=;\ncycle;\"in0_i\";\"in1_i\";\"in2_i\";# note;\n0;\"1\";TRUE;2;\"a; b\";\n1;255;255;255;;\n",
    ];
    let plain = "# café\nin0_i,in1_i,in2_i\n1,1,2\n255,255,255\n";
    let command = "votersmith sim --width 8 --stimulus FILE --csv out.csv && cat out.csv";
    assert_same_result(command, "a.csv", plain, spreadsheets.map(Vec::from));
}

#[test]
fn a_bad_row_leaves_an_earlier_trace_as_it_was() {
    let shell = Shell::new();
    shell.write("run.vcd", "earlier");
    shell.write("in.csv", "in0_i,in1_i,in2_i\n0,0,0\n0,2,0\n");
    assert_eq!(shell.run("votersmith sim --inputs 3 --stimulus in.csv --vcd run.vcd").status, 2);
    assert_eq!(shell.good("ls -A; cat run.vcd"), "in.csv\nrun.vcd\nearlier");
}

#[test]
fn a_spreadsheet_error_in_the_first_column_is_no_comment() {
    let shell = Shell::new();
    for error in ["#N/A", "#DIV/0!", "#WERT!", "####"] {
        shell.write("in.csv", format!("in0_i,in1_i,in2_i\n#1,1,1\n0,0,0\n{error},0,0\n"));
        assert!(
            shell.run("votersmith sim --inputs 3 --stimulus in.csv").stderr.contains("in.csv:4: column 1"),
            "{error}"
        );
    }
}
