//! Verilog-2005.

use std::cell::RefCell;

use rustc_hash::FxHashSet;
use serde_json::{Value, json};

use super::layout::{self, HeaderView, aligned, broken, chain, separator, with_remark};
use super::sections::{Section, Statement};
use super::usage::{Formulas, TABLE_PINS, Usage, channels, has_width_parameter, table_module, table_modules};
use super::{Header, Template, render};
use crate::error::Result;
use crate::rtl::{Design, Expr, Instance, Logic, Module, Op, Relation, Shape, SignalId, Size, WidthRule};

pub fn verilog(design: &Design, header: &Header) -> Result<String> {
    let (formulas, (top, others)) =
        (&Formulas::default(), design.modules.split_last().expect("a design has a top module"));
    // A reader wants the top first, and then the copies before their parts.
    let (kept, units): (Vec<&Module>, Vec<&Module>) = others.iter().partition(|module| module.keep);
    let view = |module| {
        ModulePrinter { design, module, usage: Usage::of(design, module), formulas, explained: RefCell::default() }
            .view()
    };
    let modules = [vec![top], kept, units].concat().into_iter().map(view).collect::<Result<Vec<Value>>>()?;
    let guard = match design.width_rule {
        WidthRule::Fixed => json!({"test": format!("!= {}", design.width), "need": format!("{}", design.width)}),
        WidthRule::AtLeast(least @ 2..) => json!({"test": format!("< {least}"), "need": format!("at_least_{least}")}),
        WidthRule::AtLeast(_) => Value::Null,
    };
    render(
        Template::VERILOG,
        &json!({"header": HeaderView::new(header), "modules": modules, "tables": table_modules(design), "width": design.width, "guard": guard}),
    )
}

struct ModulePrinter<'a> {
    design: &'a Design,
    module: &'a Module,
    usage: Usage,
    formulas: &'a Formulas,
    /// What a comment has said already.
    explained: RefCell<FxHashSet<&'static str>>,
}

struct Printer<'a> {
    of: &'a ModulePrinter<'a>,
    section: &'a Section<'a>,
}

impl ModulePrinter<'_> {
    fn view(&self) -> Result<Value> {
        let module = self.module;
        let ports = module.ports.iter().enumerate().map(|(index, port)| {
            let name = format!("{}{}", self.name(port.signal), separator(index, module.ports.len(), ","));
            let direction = if port.is_output { "output wire" } else { "input  wire" };
            [direction.into(), self.range(port.signal), name, format!(" // {}", port.purpose)]
        });
        let constants = self.usage.constants.iter().filter_map(|number| {
            let (constant, size) = (number.constant_name()?, number.size());
            let value = format!("= {size}'d{};", number.as_number()?);
            Some([
                format!("localparam [{}:0]", size - 1),
                constant.name.clone(),
                value,
                format!(" // {}", constant.meaning),
            ])
        });
        let channels = channels(module)
            .map(|count| ["localparam integer".into(), "CHANNELS".into(), format!("= {count};"), String::new()]);
        let declarations = self.declarations(None);
        let section = |stage| Ok(Printer { of: self, section: &Section::of(module, stage)? }.view());
        let stages = module.stages.iter().map(section).collect::<Result<Vec<Value>>>()?;
        let clocking = module.clocking.map(|pins| {
            json!({"clock": self.name(pins.clock), "reset": self.name(pins.reset), "active_high": pins.active_high, "asynchronous": pins.asynchronous})
        });
        Ok(json!({
            "name": module.name,
            "purpose": layout::comment(&module.purpose),
            "keep": module.keep,
            "has_width": has_width_parameter(module),
            "ports": aligned(&ports.collect::<Vec<_>>()),
            "has_loops": channels.is_some(),
            "constants": aligned(&channels.into_iter().chain(constants).collect::<Vec<_>>()),
            "declarations": declarations,
            "clocking": clocking,
            "stages": stages,
            "unread": self.unread(None, "unused_bits"),
        }))
    }

    /// Of the signals in one loop, or outside all, those that are read before they are driven.
    fn declarations(&self, label: Option<&str>) -> Vec<String> {
        let ahead =
            self.usage.signals_in(self.module, label).filter(|signal| !self.usage.is_assigned_first[signal.index()]);
        let row = |signal: SignalId| {
            let kind = if self.usage.is_register[signal.index()] { "reg" } else { "wire" };
            [
                kind.into(),
                self.range(signal),
                format!("{};", self.name(signal)),
                format!(" // {}", self.module.signal(signal).meaning),
            ]
        };
        aligned(&ahead.map(row).collect::<Vec<_>>())
    }

    /// Linters pass over a signal with this name, and then see its bits as read.
    fn unread(&self, label: Option<&str>, name: &str) -> Vec<String> {
        let own = self
            .usage
            .partly_unread
            .iter()
            .filter(|&&signal| self.module.signal(signal).pass.map(|pass| pass.0) == label);
        let names: Vec<&str> = own.map(|&signal| self.name(signal)).collect();
        if names.is_empty() { Vec::new() } else { broken(&format!("wire {name} = ^{{{}}};", names.join(", ")), 2) }
    }

    fn name(&self, signal: SignalId) -> &str {
        &self.module.signal(signal).name
    }

    fn range(&self, signal: SignalId) -> String {
        match self.module.signal(signal).shape {
            Shape::Bit => String::new(),
            Shape::Vector(size) => format!("[{}:0]", size - 1),
        }
    }
}

impl Printer<'_> {
    fn view(&self) -> Value {
        let (mut before, mut lines) = (Vec::new(), Vec::new());
        let label = self.section.repeat.map(|repeat| repeat.label);
        for statement in &self.section.statements {
            match statement {
                Statement::Whole(signal, value) if let Op::Table(entries, inputs) = value.op() => {
                    lines.extend(self.declaration(*signal, ""));
                    lines.push(format!("// {}", self.of.formulas.of(*entries, inputs.len())));
                    lines.extend(self.broken(&self.table(self.of.name(*signal), (*entries, inputs), value.size())));
                }
                Statement::Whole(signal, value) if self.of.usage.is_assigned_first[signal.index()] => {
                    lines.extend(self.declaration(*signal, &format!(" = {}", self.expression(value))));
                }
                Statement::Whole(signal, value) => lines.extend(self.assignment(&self.of.module.expr(*signal), value)),
                Statement::ByParts(signal, parts) => {
                    let is_result = label.is_some() && self.of.module.signal(*signal).pass.is_none();
                    if is_result { &mut before } else { &mut lines }.extend(self.declaration(*signal, ""));
                    lines.extend(parts.iter().flat_map(|(part, value)| self.assignment(part, value)));
                }
                Statement::Instance(instance) => lines.extend(self.instance(instance)),
            }
        }
        let register = |&(signal, next, ones): &(SignalId, &Expr, bool)| {
            let assigned = |value: &Expr| {
                broken(&format!("{} <= {};", self.of.name(signal), self.expression(value)), self.indent() + 4)
            };
            json!({"initial": assigned(&Expr::fill(ones, next.shape())), "next": assigned(next)})
        };
        json!({
            "comment": layout::comment(self.section.comment),
            "label": label,
            "before": before,
            "declarations": label.map(|label| self.of.declarations(Some(label))),
            "lines": ([lines, label.map_or(Vec::new(), |label| self.of.unread(Some(label), "unused_in_loop"))].concat()),
            "registers": self.section.registers.iter().map(register).collect::<Vec<Value>>(),
        })
    }

    fn indent(&self) -> usize {
        if self.section.repeat.is_some() { 6 } else { 2 }
    }

    fn broken(&self, text: &str) -> Vec<String> {
        broken(text, self.indent())
    }

    /// Nothing for a signal that is declared further up.
    fn declaration(&self, signal: SignalId, value: &str) -> Vec<String> {
        if !self.of.usage.is_assigned_first[signal.index()] {
            return Vec::new();
        }
        let meaning = Some(self.of.module.signal(signal).meaning)
            .filter(|meaning| self.of.explained.borrow_mut().insert(meaning));
        let text = format!("{} {}{value};", format!("wire {}", self.of.range(signal)).trim_end(), self.of.name(signal));
        with_remark(self.broken(&text), self.indent(), meaning.map(|meaning| format!("// {meaning}")))
    }

    fn assignment(&self, target: &Expr, value: &Expr) -> Vec<String> {
        self.broken(&format!("assign {} = {};", self.expression(target), self.expression(value)))
    }

    fn table(&self, name: &str, (entries, inputs): (u64, &[Expr]), width: Size) -> String {
        let (module, size) = (table_module(self.of.design, inputs.len()), 1usize << inputs.len());
        let pins: String =
            TABLE_PINS.iter().zip(inputs).map(|(pin, input)| format!(".{pin}({}), ", self.expression(input))).collect();
        format!(
            "{module} #(.WIDTH({width}), .ENTRIES({size}'h{entries:00$x})) u_{name} ({pins}.y_o({name}));",
            size / 4
        )
    }

    fn instance(&self, instance: &Instance) -> Vec<String> {
        let modules = &self.of.design.modules;
        let (child, outputs) =
            (&modules[instance.module], instance.connected(modules, true).filter_map(|(_, wire)| wire.signal()));
        let mut lines: Vec<String> = outputs.flat_map(|signal| self.declaration(signal, "")).collect();
        let width = if has_width_parameter(child) { "#(.WIDTH(WIDTH)) " } else { "" };
        lines.push(format!("{} {width}{} (", child.name, instance.name));
        let connections = child.ports.iter().zip(&instance.connections).enumerate().map(|(index, (port, value))| {
            let comma = separator(index, child.ports.len(), ",");
            [format!("  .{}", child.signal(port.signal).name), format!("({}){comma}", self.expression(value))]
        });
        [lines, aligned(&connections.collect::<Vec<_>>()), vec![");".into()]].concat()
    }

    fn part(&self, value: &Expr, signal: SignalId, low: Size) -> String {
        let (name, size) = (self.of.name(signal), value.size());
        match (self.section.moving_low(value), value.shape()) {
            _ if size == self.of.module.signal(signal).shape.size() => name.into(),
            (Some(low), Shape::Bit) => format!("{name}[{low}]"),
            (Some(low), _) => format!("{name}[{low} +: {size}]"),
            (None, Shape::Bit) => format!("{name}[{low}]"),
            (None, _) => format!("{name}[{}:{low}]", low + size - 1),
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
            Op::Fill(bit) if value.shape() == Shape::Bit => format!("1'b{}", u8::from(*bit)),
            Op::Fill(bit) => match value.as_number() {
                Some(number) if size.fixed().is_some() => format!("{size}'d{number}"),
                _ => repeated(size, &format!("1'b{}", u8::from(*bit))),
            },
            Op::Number(number) => format!("{size}'d{number}"),
            Op::Not(inner) => match inner.op() {
                Op::Compare(Relation::Below, pair) => joined(pair, " >= "),
                Op::Compare(Relation::Equal, pair) => joined(pair, " != "),
                _ => format!("~{}", self.operand(inner)),
            },
            Op::Gate(logic, operands) => joined(operands, &format!(" {} ", symbol(*logic))),
            Op::Nand(operands) => format!("~({})", joined(operands, " & ")),
            Op::Reduce(logic, inner) if matches!(inner.op(), Op::Not(_)) => {
                format!("{}({})", symbol(*logic), self.expression(inner))
            }
            Op::Reduce(logic, inner) => format!("{}{}", symbol(*logic), self.operand(inner)),
            Op::Mux(_) if let Some(gates) = value.spelled_out() => self.expression(&gates),
            Op::Mux([select, one, zero]) => {
                format!("{} ? {} : {}", self.operand(select), self.operand(one), self.operand(zero))
            }
            Op::Table(..) => unreachable!("a table is the whole of an assignment"),
            Op::Concat(parts) => {
                format!("{{{}}}", parts.iter().rev().map(|part| self.expression(part)).collect::<Vec<_>>().join(", "))
            }
            Op::Repeat(bit) => repeated(size, &self.expression(bit)),
            Op::Extend(inner) => {
                format!("{{{}, {}}}", self.expression(&Expr::number(0, size - inner.size())), self.expression(inner))
            }
            Op::Halve(inner) => format!("{} >> 1", self.operand(inner)),
            Op::Compare(Relation::Equal, pair) => joined(pair, " == "),
            Op::Compare(Relation::Below, pair) => joined(pair, " < "),
            Op::Add(pair) => joined(pair, " + "),
            Op::Sub(pair) => joined(pair, " - "),
        }
    }

    /// Bracketed unless it binds tighter than every binary operator.
    fn operand(&self, value: &Expr) -> String {
        match value.op() {
            Op::Not(inner) if !matches!(inner.op(), Op::Compare(..)) => self.expression(value),
            Op::Signal(_)
            | Op::Part(..)
            | Op::Fill(_)
            | Op::Number(_)
            | Op::Concat(_)
            | Op::Repeat(_)
            | Op::Extend(_) => self.expression(value),
            _ => format!("({})", self.expression(value)),
        }
    }
}

fn repeated(size: Size, bit: &str) -> String {
    let count = size.to_string();
    if count.contains(['+', '-', '*']) { format!("{{({count}){{{bit}}}}}") } else { format!("{{{count}{{{bit}}}}}") }
}

fn symbol(logic: Logic) -> &'static str {
    match logic {
        Logic::And => "&",
        Logic::Or => "|",
        Logic::Xor => "^",
    }
}
