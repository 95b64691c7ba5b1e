//! Yosys's flip-flops and latches, of one bit and of whole words.

use super::pins::Placed;
use super::wiring::{Driver, ONE, Storage, Wire, Wiring, ZERO};

/// The pins of one stored bit. Every control is active high.
#[derive(Default)]
struct Controls {
    clock: Option<Wire>,
    data: Wire,
    enable: Option<Wire>,
    /// The reset and its value.
    synchronous: Option<[Wire; 2]>,
    enable_gates_reset: bool,
    /// Each with its value. A later one wins.
    loads: Vec<[Wire; 2]>,
}

/// False if the cell stores nothing, or is not known.
pub fn add(wiring: &mut Wiring, placed: &Placed) -> bool {
    let kind = placed.cell.kind.as_str();
    let bits = match kind.strip_prefix("$_").and_then(|name| name.strip_suffix('_')?.split_once('_')) {
        Some((family, letters)) => single_bit(wiring, placed, family, letters.as_bytes()).map(|bit| vec![bit]),
        None => whole_word(wiring, placed),
    };
    let Some(bits) = bits else { return false };
    for (controls, &q) in bits.into_iter().zip(placed.word("Q")) {
        let storage = controls.into_storage(wiring, q);
        wiring.drive(q, Driver::Stored(storage));
    }
    true
}

/// The letters give, in order, the polarity of each control, and the value of a reset.
fn single_bit(wiring: &mut Wiring, placed: &Placed, family: &str, letters: &[u8]) -> Option<Controls> {
    let pins = match (family, letters.len()) {
        ("DFF", 1) => "C",
        ("DFFE", 2) => "CE",
        ("DFF" | "SDFF", 3) => "CRv",
        ("DFFE" | "SDFFE" | "SDFFCE", 4) => "CRvE",
        ("ALDFF", 2) => "CL",
        ("ALDFFE", 3) => "CLE",
        ("DFFSR", 3) => "CSR",
        ("DFFSRE", 4) => "CSRE",
        ("DLATCH", 1) => "E",
        ("DLATCH", 3) => "ERv",
        ("DLATCHSR", 3) => "ESR",
        ("SR", 2) => "SR",
        _ => return None,
    };
    let letter = |pin: &str| pins.find(pin).map(|place| letters[place]);
    let mut control = |pin: &str| letter(pin).map(|letter| wiring.at_level(placed.pin(pin), letter == b'P'));
    let reset = control("R").map(|reset| [reset, if letter("v") == Some(b'1') { ONE } else { ZERO }]);
    let loads = [control("L").map(|load| [load, placed.pin("AD")]), control("S").map(|set| [set, ONE])];
    let is_synchronous = family.starts_with("SDFF");
    Some(Controls {
        clock: control("C"),
        data: placed.pin("D"),
        enable: control("E"),
        synchronous: reset.filter(|_| is_synchronous),
        enable_gates_reset: family == "SDFFCE",
        loads: loads.into_iter().chain([reset.filter(|_| !is_synchronous)]).flatten().collect(),
    })
}

fn whole_word(wiring: &mut Wiring, placed: &Placed) -> Option<Vec<Controls>> {
    const KINDS: &str =
        "$dff $dffe $adff $adffe $sdff $sdffe $sdffce $aldff $aldffe $dffsr $dffsre $dlatch $adlatch $dlatchsr $sr";
    if !KINDS.split(' ').any(|kind| kind == placed.cell.kind) {
        return None;
    }
    let mut control = |pin: &str| -> Vec<Wire> {
        let level = placed.cell.is_set(&format!("{pin}_POLARITY"));
        placed.word(pin).iter().map(|&wire| wiring.at_level(wire, level)).collect()
    };
    let [clock, enable, synchronous, reset, load] =
        ["CLK", "EN", "SRST", "ARST", "ALOAD"].map(|pin| control(pin).first().copied());
    let [sets, clears] = ["SET", "CLR"].map(control);
    let width = placed.word("Q").len();
    let [synchronous_value, reset_value] = ["SRST_VALUE", "ARST_VALUE"].map(|name| placed.constant(name, width));
    let bit = |place: usize| Controls {
        clock,
        data: placed.bit("D", place),
        enable,
        synchronous: synchronous.map(|reset| [reset, synchronous_value[place]]),
        enable_gates_reset: placed.cell.kind == "$sdffce",
        loads: [
            load.map(|load| [load, placed.bit("AD", place)]),
            reset.map(|reset| [reset, reset_value[place]]),
            sets.get(place).map(|&set| [set, ONE]),
            clears.get(place).map(|&clear| [clear, ZERO]),
        ]
        .into_iter()
        .flatten()
        .collect(),
    };
    Some((0..width).map(bit).collect())
}

impl Controls {
    fn into_storage(mut self, wiring: &mut Wiring, q: Wire) -> Storage {
        let clocked = self.clock.map(|clock| {
            let reset =
                |wiring: &mut Wiring, next| self.synchronous.map_or(next, |[on, value]| wiring.mux(on, value, next));
            let held = |wiring: &mut Wiring, next| self.enable.map_or(next, |enable| wiring.mux(enable, next, q));
            let data = if self.enable_gates_reset {
                let next = reset(wiring, self.data);
                held(wiring, next)
            } else {
                let next = held(wiring, self.data);
                reset(wiring, next)
            };
            [clock, data]
        });
        if let (None, Some(gate)) = (self.clock, self.enable) {
            self.loads.insert(0, [gate, self.data]);
        }
        let joined = |[weaker, otherwise]: [Wire; 2], [when, value]: [Wire; 2]| {
            [wiring.or(weaker, when), wiring.mux(when, value, otherwise)]
        };
        Storage { clocked, load: self.loads.into_iter().reduce(joined) }
    }
}
