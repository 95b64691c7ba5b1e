//! Gates, gathered into words again, and operations.

use indexmap::IndexMap;
use rustc_hash::FxHashMap;

use super::module::{Writer, origin};
use crate::dataflow::{Bit, Gate, Node, Operator, Owner};

/// One assignment, with the name that it assigns.
pub struct Statement {
    name: String,
    owner: usize,
    value: Value,
}

enum Value {
    /// With the pins of each bit.
    Gates(Gate, Vec<Vec<Bit>>),
    /// With how many of its results are needed.
    Operation(usize, usize),
}

impl Writer<'_> {
    pub fn declare_logic(&mut self) -> Vec<Statement> {
        let design = self.design;
        let mut names: FxHashMap<Vec<Bit>, &str> = FxHashMap::default();
        for (name, bits) in &design.signals {
            let live = bits.iter().map(|&bit| design.plain(bit)).filter(|bit| self.live_bits[bit.index()]);
            names.entry(live.collect()).or_insert(name);
        }
        let mut words = self.gate_words();
        for (index, operation) in design.operations.iter().enumerate() {
            let is_result = |bit: &Bit| matches!(design.node(*bit), Node::Result(..)) && self.live_bits[bit.index()];
            let mut results: Vec<Option<Bit>> = operation.results.iter().map(|bit| bit.filter(is_result)).collect();
            let Some(highest) = results.iter().rposition(Option::is_some) else { continue };
            if operation.operator.only_carries_up() {
                results.truncate(highest + 1);
            }
            words.push((operation.owner, Value::Operation(index, results.len()), results));
        }
        words.sort_by_cached_key(|(owner, ..)| {
            let Owner { instance, source } = &design.owners[*owner];
            let (file, line) = source.rsplit_once(':').unwrap_or_default();
            (instance, file, line.parse::<u32>().ok(), *owner)
        });
        let mut statements = Vec::new();
        for (number, (owner, value, bits)) in words.into_iter().enumerate() {
            let named =
                names.get(&bits.iter().flatten().copied().collect::<Vec<Bit>>()).filter(|name| !name.contains('$'));
            let wanted = named.map_or_else(|| format!("w{number}"), |name| (*name).into());
            let places = bits.iter().enumerate().filter_map(|(place, bit)| Some((place, (*bit)?)));
            let word = self.words.add_plain(&wanted, bits.len(), places);
            let kind = if matches!(value, Value::Gates(Gate::OneOf, _)) { "reg " } else { "wire" };
            self.module.declarations.push(format!("{kind} {};", word.declared()));
            statements.push(Statement { name: word.name.clone(), owner, value });
        }
        statements
    }

    /// Like gates of one statement make a word, unless one of them feeds another.
    fn gate_words(&self) -> Vec<(usize, Value, Vec<Option<Bit>>)> {
        let design = self.design;
        let (mut depths, mut words) = (vec![0; design.bit_count()], IndexMap::<_, (Vec<_>, Vec<_>)>::new());
        for bit in design.bits().filter(|bit| self.live_bits[bit.index()]) {
            let Node::Gate(gate, pins, owner) = design.node(bit) else { continue };
            let pins: Vec<Bit> = pins.iter().map(|&pin| design.plain(pin)).collect();
            let is_own = |pin: &&Bit| matches!(design.node(**pin), Node::Gate(_, _, other) if other == owner);
            depths[bit.index()] = pins.iter().filter(is_own).map(|pin| depths[pin.index()] + 1).max().unwrap_or(0);
            let word = words.entry((*owner, *gate, pins[..gate.selects(pins.len())].to_vec(), depths[bit.index()]));
            let (all_pins, bits) = word.or_default();
            all_pins.push(pins);
            bits.push(Some(bit));
        }
        words.into_iter().map(|((owner, gate, ..), (pins, bits))| (owner, Value::Gates(gate, pins), bits)).collect()
    }

    pub fn write_logic(&mut self, statements: &[Statement]) {
        let source = |statement: &Statement| &self.design.owners[statement.owner].source;
        for together in statements.chunk_by(|a, b| source(a) == source(b)) {
            let mut lines: Vec<String> = origin(source(&together[0])).into_iter().collect();
            for Statement { name, value, .. } in together {
                match *value {
                    Value::Gates(gate, ref pins) => lines.extend(self.gates(name, gate, pins)),
                    Value::Operation(index, width) => {
                        lines.push(format!("assign {name} = {};", self.operation(index, width)))
                    }
                }
            }
            self.paragraph(lines);
        }
    }

    fn gates(&mut self, name: &str, gate: Gate, pins: &[Vec<Bit>]) -> Vec<String> {
        let selects = gate.selects(pins[0].len());
        let column = |pin: usize| {
            let rows = if pin < selects { &pins[..1] } else { pins };
            self.words.row(&rows.iter().map(|row| row[pin]).collect::<Vec<Bit>>())
        };
        let operands: Vec<String> = (0..pins[0].len()).map(column).collect();
        let value = match (gate, operands.as_slice()) {
            (Gate::OneOf, _) => return self.one_of(name, pins, &operands),
            (Gate::Not, [a]) => format!("~{a}"),
            (Gate::Mux, [select, one, zero]) => format!("{select} ? {one} : {zero}"),
            (Gate::Majority, [a, b, c]) => format!("({a} & {b}) | ({a} & {c}) | ({b} & {c})"),
            (Gate::And, _) => operands.join(" & "),
            (Gate::Xor, _) => operands.join(" ^ "),
            _ => operands.join(" | "),
        };
        vec![format!("assign {name} = {value};")]
    }

    /// Yosys lists the arms last first. A simulator takes the first that matches, as it did in the source.
    fn one_of(&mut self, name: &str, pins: &[Vec<Bit>], operands: &[String]) -> Vec<String> {
        let (selects, values) = operands.split_at(operands.len() / 2);
        let (mut lines, mut default) = (Vec::new(), values[selects.len()].clone());
        // Yosys drops an arm that is spelled like the default, which matters when two are selected.
        if values[..selects.len()].contains(&default) {
            let own = self.words.add_plain(&format!("{name}_else"), pins.len(), []);
            self.module.declarations.push(format!("wire {};", own.declared()));
            let own = own.name.clone();
            lines.push(format!("assign {own} = {default};"));
            default = own;
        }
        self.waive("CASEOVERLAP", pins[0][..selects.len()].iter().any(|select| select.as_constant().is_some()));
        lines.extend(["always @*".into(), "  (* parallel_case *) case (1'b1)".into()]);
        lines
            .extend(selects.iter().zip(values).rev().map(|(select, value)| format!("    {select}: {name} = {value};")));
        lines.extend([format!("    default: {name} = {default};"), "  endcase".into()]);
        lines
    }

    fn operation(&mut self, index: usize, width: usize) -> String {
        let operation = &self.design.operations[index];
        let needed = if operation.operator.only_carries_up() { width } else { usize::MAX };
        let spelled = |word: &Vec<Bit>| {
            self.words.row(if word.is_empty() { &[Bit::ZERO] } else { &word[..word.len().min(needed)] })
        };
        let operands: Vec<String> = operation.operands.iter().map(spelled).collect();
        let binary = |sign: &str, is_signed: bool| match is_signed {
            true => format!("$signed({}) {sign} $signed({})", operands[0], operands[1]),
            false => format!("{} {sign} {}", operands[0], operands[1]),
        };
        for warning in ["CMPCONST", "UNSIGNED"] {
            self.waive(warning, matches!(operation.operator, Operator::Less { .. }));
        }
        match operation.operator {
            Operator::Add => binary("+", false),
            Operator::Subtract => binary("-", false),
            Operator::Multiply { signed } => binary("*", signed),
            Operator::Quotient { signed } => binary("/", signed),
            Operator::Remainder { signed } => binary("%", signed),
            Operator::Less { signed } => binary("<", signed),
            Operator::Equal => binary("==", false),
            Operator::Unequal => binary("!=", false),
            Operator::All => format!("&{}", operands[0]),
            Operator::Any => format!("|{}", operands[0]),
            Operator::Parity => format!("^{}", operands[0]),
            Operator::ShiftUp => binary("<<", false),
            Operator::ShiftDown { signed: false } => binary(">>", false),
            Operator::ShiftDown { signed: true } => format!("$signed({}) >>> {}", operands[0], operands[1]),
            Operator::Read(memory) => {
                format!("{}[{}]", self.module.memories[memory].as_deref().unwrap_or_default(), operands[0])
            }
        }
    }
}
