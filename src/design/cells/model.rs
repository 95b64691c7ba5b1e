//! One cell while it is being replaced: its pins and parameters, and which of them its model has accounted for.

use std::ops::{Deref, DerefMut};

use rustc_hash::FxHashSet;
use serde_json::Value;

use super::builder::{Builder, Clocking, FLOATING, ONE, UNKNOWN, Values, Word, ZERO, level, resized};
use super::nets::Nets;
use crate::design::Pattern;
use crate::design::import::{Bit, Cell};
use crate::error::shown;

pub struct Model<'a> {
    builder: &'a mut Builder,
    nets: &'a Nets,
    cell: &'a Cell,
    /// High while a Lattice device's global set/reset is active.
    pub global_reset: Bit,
    pins_seen: FxHashSet<&'a str>,
    parameters_seen: FxHashSet<&'a str>,
    /// The first thing that is wrong, as the end of a sentence about the cell.
    flaw: Option<String>,
    /// The stored bit, if the cell is one flip-flop or latch, and the net on its output.
    pub stored: Option<[Bit; 2]>,
}

impl Deref for Model<'_> {
    type Target = Builder;

    fn deref(&self) -> &Builder {
        self.builder
    }
}

impl DerefMut for Model<'_> {
    fn deref_mut(&mut self) -> &mut Builder {
        self.builder
    }
}

/// Yosys writes a number as its bits, and adds a space to a text that looks like one.
fn written_bits(value: &Value) -> Option<Word> {
    if let Some(number) = value.as_u64() {
        return Some((0..64).map(|place| level(number >> place & 1 == 1)).collect());
    }
    let bit = |digit| match digit {
        '0' | '1' => Some(level(digit == '1')),
        'x' | 'z' => Some(UNKNOWN),
        _ => None,
    };
    value.as_str()?.chars().rev().map(bit).collect()
}

/// Lattice's tools write numbers as texts, such as "0xE8E8".
fn bits_in_text(text: &str) -> Option<Word> {
    let (digits, bits) = match text.split_at_checked(2) {
        Some(("0x" | "0X", digits)) => (digits, 4),
        Some(("0b" | "0B", digits)) => (digits, 1),
        _ => return written_bits(&text.parse::<u64>().ok()?.into()),
    };
    let digits = digits.chars().rev().map(|digit| digit.to_digit(1 << bits)).collect::<Option<Vec<u32>>>()?;
    Some(digits.into_iter().flat_map(|digit| (0..bits).map(move |place| level(digit >> place & 1 == 1))).collect())
}

fn value_of(bits: &[Bit]) -> usize {
    bits.iter().rev().fold(0, |high: usize, &bit| high.saturating_mul(2).saturating_add((bit == ONE).into()))
}

/// A text may have become its bits on its way through a parameter with a range.
fn as_text(value: &Value) -> String {
    let Some(bits) = written_bits(value) else { return value.as_str().unwrap_or_default().trim_end().into() };
    let bytes = bits.chunks(8).rev().map(|byte| value_of(byte) as u8).skip_while(|&byte| byte == 0);
    let text: String = bytes.map(char::from).collect();
    let is_text = !text.is_empty() && bits.len() != 32 && text.chars().all(|letter| letter.is_ascii_graphic());
    if is_text { text } else { value_of(&bits).to_string() }
}

impl<'a> Model<'a> {
    pub fn new(builder: &'a mut Builder, nets: &'a Nets, cell: &'a Cell, global_reset: Bit) -> Self {
        let (pins_seen, parameters_seen) = Default::default();
        Self { builder, nets, cell, global_reset, pins_seen, parameters_seen, flaw: None, stored: None }
    }

    pub fn kind(&self) -> &'a str {
        &self.cell.kind
    }

    pub fn refuse(&mut self, flaw: impl Into<String>) {
        self.flaw.get_or_insert(flaw.into());
    }

    /// What the model has refused, or has not accounted for.
    pub fn flaw(mut self) -> Option<String> {
        let mut connected = self.cell.connections.iter().filter(|(_, bits)| !bits.is_empty());
        match connected.find(|(pin, _)| !self.pins_seen.contains(pin.as_str())) {
            Some((pin, _)) if pin.starts_with('$') => {
                return Some("has its pins in a list; connect them by name".into());
            }
            Some((pin, _)) => self.refuse(format!("has the pin {}, which is not modelled", shown(pin))),
            None => {}
        }
        if let Some(name) = self.cell.parameters.keys().find(|name| !self.parameters_seen.contains(name.as_str())) {
            self.refuse(format!("has the parameter {}, which is not modelled", shown(name)));
        }
        self.flaw
    }

    /// Diamond writes `init` where other tools write `INIT`.
    fn parameter(&mut self, name: &str) -> Option<&'a Value> {
        let (name, value) = self.cell.parameters.iter().find(|(own, _)| own.eq_ignore_ascii_case(name))?;
        self.parameters_seen.insert(name);
        Some(value)
    }

    fn refuse_value(&mut self, name: &str, value: &str) {
        self.refuse(format!("has {name} = {}, which is not modelled", shown(value)));
    }

    /// Each bit is `default` if the parameter is not given.
    pub fn bits(&mut self, name: &str, width: usize, default: Bit) -> Word {
        let Some(value) = self.parameter(name) else { return vec![default; width] };
        let bits = written_bits(value).or_else(|| bits_in_text(value.as_str()?.trim()));
        if bits.is_none() {
            self.refuse_value(name, &as_text(value));
        }
        resized(&bits.unwrap_or_default(), width, ZERO)
    }

    /// One of `allowed`, of which the first is the default.
    pub fn number(&mut self, name: &str, allowed: &[usize]) -> usize {
        let number = if self.parameter(name).is_some() { value_of(&self.bits(name, 64, ZERO)) } else { allowed[0] };
        if !allowed.contains(&number) {
            self.refuse_value(name, &number.to_string());
            return allowed[0];
        }
        number
    }

    pub fn is_set(&mut self, name: &str) -> bool {
        self.number(name, &[0, 1]) == 1
    }

    /// One of `allowed`, of which the first is the default.
    pub fn mode<'b>(&mut self, name: &str, allowed: &[&'b str]) -> &'b str {
        let Some(text) = self.parameter(name).map(as_text) else { return allowed[0] };
        allowed.iter().find(|own| own.eq_ignore_ascii_case(&text)).unwrap_or_else(|| {
            self.refuse_value(name, &text);
            &allowed[0]
        })
    }

    /// Pins and parameters that have no effect in the modes that are modelled. `*` stands for any text.
    pub fn ignore(&mut self, patterns: &str) {
        let patterns: Vec<Pattern> = patterns.split_whitespace().map(|pattern| Pattern(pattern.into())).collect();
        let is_named = |name: &&str| patterns.iter().any(|pattern| pattern.covers(name));
        self.pins_seen.extend(self.cell.connections.keys().map(String::as_str).filter(is_named));
        self.parameters_seen.extend(self.cell.parameters.keys().map(String::as_str).filter(is_named));
    }

    fn connection(&mut self, pin: &str) -> &'a [Bit] {
        let Some((pin, bits)) = self.cell.connections.get_key_value(pin) else { return &[] };
        self.pins_seen.insert(pin);
        bits
    }

    /// The nets on a bus, be it one pin `A` or the pins `A0`, `A1` and on. None where nothing is connected.
    fn nets_on(&mut self, pin: &str, width: usize) -> Vec<Option<Bit>> {
        match self.connection(pin) {
            [] if width > 1 => {
                (0..width).map(|place| self.connection(&format!("{pin}{place}")).first().copied()).collect()
            }
            [] => vec![None; width],
            bits => resized(bits, width, ZERO).into_iter().map(Some).collect(),
        }
    }

    /// With `default` where it is not connected, and after the inverters that Xilinx's parameters put on it.
    pub fn inputs_or(&mut self, pin: &str, width: usize, default: Bit) -> Word {
        let inverted = self.bits(&format!("IS_{pin}_INVERTED"), width, ZERO);
        let nets = self.nets_on(pin, width);
        let input = |(net, inverted): (Option<Bit>, Bit)| {
            let source = net.map(|net| self.nets.source(net)).filter(|&source| source != FLOATING);
            self.xor(source.unwrap_or(default), inverted)
        };
        nets.into_iter().zip(inverted).map(input).collect()
    }

    pub fn inputs(&mut self, pin: &str, width: usize) -> Word {
        self.inputs_or(pin, width, FLOATING)
    }

    pub fn input_or(&mut self, pin: &str, default: Bit) -> Bit {
        self.inputs_or(pin, 1, default)[0]
    }

    pub fn input(&mut self, pin: &str) -> Bit {
        self.input_or(pin, FLOATING)
    }

    pub fn each<const N: usize>(&mut self, pins: [&str; N]) -> [Bit; N] {
        pins.map(|pin| self.input(pin))
    }

    /// A pin whose other level is not modelled.
    pub fn tied(&mut self, pin: &str, to: Bit) {
        if self.input_or(pin, to) != to {
            self.refuse(format!("is modelled only with its pin {pin} tied to {}", u8::from(to == ONE)));
        }
    }

    /// The nets on an output. None where nothing reads it.
    pub fn targets(&mut self, pin: &str, width: usize) -> Vec<Option<Bit>> {
        let nets = self.nets_on(pin, width);
        if nets.iter().flatten().any(|&net| self.nets.is_assigned(net)) {
            self.refuse(format!("drives a net from its pin {pin} that has another driver"));
        }
        nets.into_iter().map(|net| net.filter(|&net| self.nets.is_read(net))).collect()
    }

    pub fn drive(&mut self, targets: &[Option<Bit>], word: &[Bit]) {
        targets.iter().zip(word).for_each(|(target, &bit)| target.iter().for_each(|&target| self.connect(bit, target)));
    }

    pub fn outputs(&mut self, pin: &str, word: &[Bit]) {
        let targets = self.targets(pin, word.len());
        self.drive(&targets, word);
    }

    pub fn output(&mut self, pin: &str, bit: Bit) {
        self.outputs(pin, &[bit]);
    }

    /// Outputs that are not modelled, and so must not be used. Each comes with its width.
    pub fn unused(&mut self, pins: &[(&str, usize)]) {
        for &(pin, width) in pins {
            if self.targets(pin, width).iter().any(Option::is_some) {
                self.refuse(format!("has its output {pin} in use, which is not modelled"));
            }
        }
    }

    pub fn buffer(&mut self, input: &str, output: &str, is_inverted: bool) {
        let input = self.input(input);
        let bit = self.inverted_if(is_inverted, input);
        self.output(output, bit);
    }

    /// The pins are the select, the inputs for 1 and for 0, and the output.
    pub fn multiplexer(&mut self, [select, one, zero, output]: [&str; 4]) {
        let [select, one, zero] = self.each([select, one, zero]);
        let bit = self.mux(select, one, zero);
        self.output(output, bit);
    }

    /// Drives `pad` from the pin I while `off` is low. Another pin may read the pad.
    pub fn three_state(&mut self, off: &str, pad: &str, reader: Option<&str>) {
        let (value, off) = (self.input("I"), self.input_or(off, ZERO));
        let enable = self.not(off);
        let driven = self.driven_while(enable, value);
        self.output(pad, driven);
        reader.into_iter().for_each(|reader| self.buffer(pad, reader, false));
    }

    /// A cell that is one look-up table. Where a family has no latch, one is made of a table that reads itself.
    pub fn table(&mut self, inputs: &[Bit], parameter: &str, output: &str) {
        let table = self.bits(parameter, 1 << inputs.len(), ZERO);
        if table.contains(&UNKNOWN) {
            return self.refuse(format!("has an x in its {parameter}"));
        }
        let Some(net) = self.targets(output, 1)[0] else { return };
        let fed_back = inputs.iter().position(|&input| input == net);
        let never_oscillates =
            |pin: &usize| (0..table.len()).all(|row| table[row & !(1 << pin)] == ZERO || table[row | 1 << pin] == ONE);
        let Some(pin) = fed_back.filter(never_oscillates) else {
            let bit = self.lut(inputs, &table);
            return self.connect(bit, net);
        };
        let [low, high] =
            [ZERO, ONE].map(|held| self.lut(&[&inputs[..pin], &[held], &inputs[pin + 1..]].concat(), &table));
        let is_closed = self.xor(low, high);
        let gate = self.not(is_closed);
        self.one_latch(output, low, gate, UNKNOWN);
    }

    /// A cell that is one flip-flop, with its output on the pin Q.
    pub fn flip_flop(&mut self, d: Bit, clocking: Clocking, [initial, reset]: [Bit; 2]) {
        let q = self.stored_bit("Q");
        self.store_unnamed([&[d], &[q]], clocking, &Values { initial: vec![initial], reset: vec![reset] });
    }

    pub fn one_latch(&mut self, output: &str, d: Bit, gate: Bit, initial: Bit) {
        let q = self.stored_bit(output);
        self.latch([d, q], gate, initial);
    }

    /// A latch with its output on the pin Q. The reset wins over the gate.
    pub fn latch_with_reset(&mut self, [gate, enable, reset]: [Bit; 3], [initial, value]: [Bit; 2]) {
        let (d, is_open) = (self.input("D"), self.and(gate, enable));
        let (d, is_open) = (self.mux(reset, value, d), self.or(is_open, reset));
        self.one_latch("Q", d, is_open, initial);
    }

    fn stored_bit(&mut self, output: &str) -> Bit {
        let q = self.fresh(1)[0];
        self.stored = self.targets(output, 1)[0].map(|net| [q, net]);
        self.output(output, q);
        q
    }
}
