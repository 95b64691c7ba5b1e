//! VHDL that is valid as 93 and as 2008. What 93 lacks comes from small functions in the template.

use std::cell::RefCell;
use std::collections::BTreeSet;

use indexmap::IndexMap;
use serde_json::{Value, json};

use super::layout::{self, HeaderView, aligned, broken, chain, separator};
use super::sections::{Section, Statement};
use super::usage::{Formulas, TABLE_PINS, Usage, channels, has_width_parameter, table_module, table_modules};
use super::{Header, Template, render};
use crate::error::Result;
use crate::rtl::{Design, Expr, Instance, Logic, Module, Op, Relation, Shape, SignalId, Size, WidthRule};

/// Signals of one type and meaning share a declaration, up to this many characters of names a line.
const LONGEST_NAMES: usize = 24;

pub fn vhdl(design: &Design, header: &Header) -> Result<String> {
    let formulas = &Formulas::default();
    let view = |module| {
        ModulePrinter { design, module, usage: Usage::of(design, module), formulas, needs: RefCell::default() }.view()
    };
    let modules = design.modules.iter().map(view).collect::<Result<Vec<Value>>>()?;
    let allowed = match design.width_rule {
        WidthRule::Fixed => format!(" range {0} to {0}", design.width),
        WidthRule::AtLeast(least @ 2..) => format!(" range {least} to positive'high"),
        WidthRule::AtLeast(_) => String::new(),
    };
    render(
        Template::VHDL,
        &json!({"header": HeaderView::new(header), "modules": modules, "tables": table_modules(design), "width": design.width, "allowed": allowed}),
    )
}

struct ModulePrinter<'a> {
    design: &'a Design,
    module: &'a Module,
    usage: Usage,
    formulas: &'a Formulas,
    /// The functions and packages that the text so far relies on.
    needs: RefCell<BTreeSet<&'static str>>,
}

struct Printer<'a> {
    of: &'a ModulePrinter<'a>,
    section: &'a Section<'a>,
}

impl ModulePrinter<'_> {
    /// A voter may have the function's name, and then hides it.
    fn to_unsigned(&self) -> &'static str {
        if self.module.name.eq_ignore_ascii_case("to_unsigned") {
            "ieee.numeric_std.to_unsigned"
        } else {
            "to_unsigned"
        }
    }

    fn view(&self) -> Result<Value> {
        let module = self.module;
        let ports = module.ports.iter().enumerate().map(|(index, port)| {
            let kind = format!("{}{}", self.type_of(port.signal), separator(index, module.ports.len(), ";"));
            let direction = if port.is_output { ": out" } else { ": in" };
            [self.name(port.signal).into(), direction.into(), kind, format!(" -- {}", port.purpose)]
        });
        let clocking = module.clocking.map(|pins| {
            json!({"clock": self.name(pins.clock), "reset": self.name(pins.reset), "level": u8::from(pins.active_high), "asynchronous": pins.asynchronous})
        });
        let section = |stage| Ok(Printer { of: self, section: &Section::of(module, stage)? }.view());
        let stages = module.stages.iter().map(section).collect::<Result<Vec<Value>>>()?;
        let constants: Vec<Value> = self.usage.constants.iter().filter_map(|number| self.constant(number)).collect();
        Ok(json!({
            "name": module.name,
            "purpose": layout::comment(&module.purpose),
            "keep": module.keep,
            "to_unsigned": self.to_unsigned(),
            "has_width": has_width_parameter(module),
            "ports": aligned(&ports.collect::<Vec<_>>()),
            "channels": channels(module),
            "constants": constants,
            "declarations": self.declarations(None),
            "has_registers": self.usage.is_register.contains(&true),
            "registers": self.registers(None),
            "outputs": module.ports.iter().filter(|port| port.is_output).map(|port| self.name(port.signal)).collect::<Vec<_>>(),
            "clocking": clocking,
            "stages": stages,
            "needs": *self.needs.borrow(),
        }))
    }

    fn constant(&self, number: &Expr) -> Option<Value> {
        let (constant, value, bits) = (number.constant_name()?, number.as_number()?, number.size().fixed()?);
        // An integer has 31 bits and a sign.
        let value = match i32::try_from(value) {
            Ok(value) => {
                self.needs.borrow_mut().extend(["numeric_std", "to_vector"]);
                format!("to_vector({value}, {bits})")
            }
            Err(_) => format!("\"{value:0bits$b}\""),
        };
        Some(json!({"name": constant.name, "meaning": constant.meaning, "top": bits - 1, "value": value}))
    }

    /// Of the signals in one loop, or outside all.
    fn declarations(&self, label: Option<&str>) -> Vec<String> {
        let mut groups: IndexMap<(&str, String), Vec<String>> = IndexMap::new();
        for signal in self.usage.signals_in(self.module, label) {
            let (rows, name) = (
                groups.entry((self.module.signal(signal).meaning, self.type_of(signal))).or_default(),
                self.name(signal),
            );
            match rows.last_mut().filter(|row| row.len() + name.len() + 2 <= LONGEST_NAMES) {
                Some(row) => *row += &format!(", {name}"),
                None => rows.push(name.into()),
            }
        }
        let rows = groups.iter().flat_map(|((meaning, kind), rows)| {
            let remark = move |index: usize| if index == 0 { format!(" -- {meaning}") } else { String::new() };
            rows.iter()
                .enumerate()
                .map(move |(index, names)| [format!("signal {names}"), format!(": {kind};"), remark(index)])
        });
        aligned(&rows.collect::<Vec<_>>())
    }

    fn registers(&self, label: Option<&str>) -> Vec<&str> {
        let signals = self.usage.signals_in(self.module, label);
        signals.filter(|signal| self.usage.is_register[signal.index()]).map(|signal| self.name(signal)).collect()
    }

    fn name(&self, signal: SignalId) -> &str {
        &self.module.signal(signal).name
    }

    fn type_of(&self, signal: SignalId) -> String {
        match self.module.signal(signal).shape {
            Shape::Bit => "std_logic".into(),
            Shape::Vector(size) => format!("std_logic_vector({} downto 0)", size - 1),
        }
    }
}

impl Printer<'_> {
    fn view(&self) -> Value {
        let (mut lines, label) = (Vec::new(), self.section.repeat.map(|repeat| repeat.label));
        let indent = if label.is_some() { 4 } else { 2 };
        let assignment = |target: &Expr, value: &Expr| {
            broken(&format!("{} <= {};", self.expression(target), self.conditional(value)), indent)
        };
        for statement in &self.section.statements {
            match statement {
                Statement::Whole(signal, value) if let Op::Table(entries, inputs) = value.op() => {
                    lines.push(format!("-- {}", self.of.formulas.of(*entries, inputs.len())));
                    lines.extend(broken(&self.table(self.of.name(*signal), (*entries, inputs), value.size()), indent));
                }
                Statement::Whole(signal, value) => lines.extend(assignment(&self.of.module.expr(*signal), value)),
                Statement::ByParts(_, parts) => {
                    lines.extend(parts.iter().flat_map(|(part, value)| assignment(part, value)))
                }
                Statement::Instance(instance) => lines.extend(self.instance(instance)),
            }
        }
        let register = |&(signal, next, ones): &(SignalId, &Expr, bool)| {
            let assigned =
                |value: &Expr| broken(&format!("{} <= {};", self.of.name(signal), self.whole(value)), indent + 6);
            json!({"name": self.of.name(signal), "initial": assigned(&Expr::fill(ones, next.shape())), "next": assigned(next)})
        };
        json!({
            "comment": layout::comment(self.section.comment),
            "label": label,
            "declarations": label.map(|label| self.of.declarations(Some(label))),
            "lines": lines,
            "process": self.section.registers.first().map(|first| format!("p_{}", self.of.name(first.0).trim_end_matches("_q"))),
            "registers": self.section.registers.iter().map(register).collect::<Vec<Value>>(),
        })
    }

    fn table(&self, name: &str, (entries, inputs): (u64, &[Expr]), width: Size) -> String {
        let (module, digits) = (table_module(self.of.design, inputs.len()), (1usize << inputs.len()) / 4);
        let element = if width == 1.into() { "(0)" } else { "" };
        let pin = |(pin, input): (&&str, &Expr)| format!("{pin}{element} => {}, ", self.expression(input));
        let pins: String = TABLE_PINS.iter().zip(inputs).map(pin).collect();
        format!(
            "u_{name} : entity work.{module} generic map ({width}, x\"{entries:0digits$x}\") port map ({pins}y_o{element} => {name});"
        )
    }

    fn instance(&self, instance: &Instance) -> Vec<String> {
        let child = &self.of.design.modules[instance.module];
        let mut lines = vec![format!("{} : entity work.{}", instance.name, child.name)];
        lines.extend(has_width_parameter(child).then(|| "  generic map (WIDTH => WIDTH)".into()));
        lines.push("  port map (".into());
        let connections = child.ports.iter().zip(&instance.connections).enumerate().map(|(index, (port, value))| {
            let comma = separator(index, child.ports.len(), ",");
            [format!("    {}", child.signal(port.signal).name), format!("=> {}{comma}", self.expression(value))]
        });
        [lines, aligned(&connections.collect::<Vec<_>>()), vec!["  );".into()]].concat()
    }

    fn part(&self, value: &Expr, signal: SignalId, low: Size) -> String {
        let (name, size) = (self.of.name(signal), value.size());
        match (self.section.moving_low(value), value.shape()) {
            _ if size == self.of.module.signal(signal).shape.size() => name.into(),
            (Some(low), Shape::Bit) => format!("{name}({low})"),
            (Some(low), _) => format!("{name}({low}+{} downto {low})", size - 1),
            (None, Shape::Bit) => format!("{name}({low})"),
            (None, _) => format!("{name}({} downto {low})", low + size - 1),
        }
    }

    /// The right side of a concurrent assignment.
    fn conditional(&self, value: &Expr) -> String {
        match value.op() {
            Op::Mux(_) if let Some(gates) = value.spelled_out() => self.whole(&gates),
            Op::Mux([select, one, zero]) => {
                let select = if select.signal().is_some() {
                    self.expression(select)
                } else {
                    format!("({})", self.expression(select))
                };
                format!("{} when {select} = '1' else {}", self.whole(one), self.conditional(zero))
            }
            _ => self.whole(value),
        }
    }

    /// An expression that stands alone, and so can take its length from the target.
    fn whole(&self, value: &Expr) -> String {
        match value.as_fill() {
            Some(bit) if value.shape() != Shape::Bit && value.constant_name().is_none() => {
                format!("(others => '{}')", u8::from(bit))
            }
            _ => self.expression(value),
        }
    }

    fn expression(&self, value: &Expr) -> String {
        let size = value.size();
        let joined = |operands: &[Expr], operator: &str| {
            chain(operands.iter().map(|operand| self.operand(operand)).collect(), operator)
        };
        match value.op() {
            _ if let Some(constant) = value.constant_name() => constant.name.clone(),
            Op::Signal(signal) => self.of.name(*signal).into(),
            Op::Part(signal, low) => self.part(value, *signal, *low),
            Op::Fill(bit) if value.shape() == Shape::Bit => format!("'{}'", u8::from(*bit)),
            Op::Fill(_) | Op::Number(_) => match (value.as_number(), size.fixed()) {
                (Some(number), Some(bits @ ..=64)) => format!("\"{number:0bits$b}\""),
                _ => self.call("fill", &[self.expression(&value.bit(0)), size.to_string()]),
            },
            Op::Not(inner) if matches!(inner.op(), Op::Compare(Relation::Below, _)) => {
                self.compare("is_at_least", inner)
            }
            Op::Not(inner) if matches!(inner.op(), Op::Not(_) | Op::Nand(_)) => {
                format!("not ({})", self.expression(inner))
            }
            Op::Not(inner) => format!("not {}", self.operand(inner)),
            Op::Gate(logic, operands) => joined(operands, &format!(" {} ", word(*logic).trim_end_matches("_of"))),
            Op::Nand(operands) if operands.len() == 2 => joined(operands, " nand "),
            Op::Nand(operands) => format!("not ({})", joined(operands, " and ")),
            Op::Reduce(logic, _) => self.apply(word(*logic), value),
            Op::Mux(_) if let Some(gates) = value.spelled_out() => format!("({})", self.expression(&gates)),
            Op::Mux(_) => self.apply(if value.shape() == Shape::Bit { "choose_bit" } else { "choose" }, value),
            Op::Table(..) => unreachable!("a table is the whole of an assignment"),
            Op::Concat(parts) => chain(parts.iter().rev().map(|part| self.operand(part)).collect(), " & "),
            Op::Repeat(bit) => self.call("fill", &[self.expression(bit), size.to_string()]),
            Op::Extend(inner) => {
                format!("{} & {}", self.expression(&Expr::number(0, size - inner.size())), self.operand(inner))
            }
            Op::Compare(Relation::Equal, _) => self.apply("is_equal", value),
            Op::Compare(Relation::Below, _) => self.compare("is_below", value),
            Op::Add(_) | Op::Sub(_) | Op::Halve(_) => format!("std_logic_vector({})", self.arithmetic(value)),
        }
    }

    fn compare(&self, function: &'static str, value: &Expr) -> String {
        self.of.needs.borrow_mut().insert("numeric_std");
        self.apply(function, value)
    }

    /// The expression as an `unsigned`.
    fn arithmetic(&self, value: &Expr) -> String {
        self.of.needs.borrow_mut().insert("numeric_std");
        let term = |value: &Expr| match value.op() {
            Op::Add(_) | Op::Sub(_) => format!("({})", self.arithmetic(value)),
            _ => self.arithmetic(value),
        };
        match value.op() {
            Op::Add([left, right]) => format!("{} + {}", term(left), term(right)),
            Op::Sub([left, right]) => format!("{} - {}", term(left), term(right)),
            Op::Halve(inner) => format!("shift_right({}, 1)", self.arithmetic(inner)),
            Op::Extend(bit) if bit.shape() == Shape::Bit => {
                self.call("to_count", &[self.expression(bit), value.size().to_string()])
            }
            Op::Extend(word) if word.signal().is_some() || word.constant_name().is_some() => {
                format!("resize({}, {})", self.arithmetic(word), value.size())
            }
            Op::Signal(_) | Op::Part(..) | Op::Repeat(_) | Op::Mux(_) => {
                format!("unsigned({})", self.expression(value))
            }
            _ if value.constant_name().is_some() => format!("unsigned({})", self.expression(value)),
            _ if let Some(number) = value.as_number().and_then(|number| i32::try_from(number).ok()) => {
                format!("{}({number}, {})", self.of.to_unsigned(), value.size())
            }
            _ => format!("unsigned(std_logic_vector'({}))", self.expression(value)),
        }
    }

    fn apply(&self, function: &'static str, value: &Expr) -> String {
        self.call(function, &value.operands().iter().map(|operand| self.expression(operand)).collect::<Vec<_>>())
    }

    fn call(&self, function: &'static str, arguments: &[String]) -> String {
        self.of.needs.borrow_mut().insert(function);
        format!("{function}({})", arguments.join(", "))
    }

    fn operand(&self, value: &Expr) -> String {
        match value.op() {
            Op::Gate(..) | Op::Nand(_) | Op::Concat(_) | Op::Extend(_) => format!("({})", self.expression(value)),
            _ => self.expression(value),
        }
    }
}

fn word(logic: Logic) -> &'static str {
    match logic {
        Logic::And => "and_of",
        Logic::Or => "or_of",
        Logic::Xor => "xor_of",
    }
}
