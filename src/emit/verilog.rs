//! Verilog-2005.

use serde_json::{Value, json};

use super::layout::{self, HeaderView, aligned, chain, separator, statement};
use super::usage::{TABLE_PINS, Usage, has_width_parameter, table_module, table_modules};
use super::{Header, Template, render};
use crate::error::Result;
use crate::rtl::{Design, Expr, Instance, Item, Logic, Module, Op, Relation, Shape, SignalId, Size, Stage, WidthRule};

pub fn verilog(design: &Design, header: &Header) -> Result<String> {
    let view = |module| Printer { design, module, usage: Usage::of(design, module) }.view();
    let modules: Vec<Value> = design.modules.iter().map(view).collect();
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

struct Printer<'a> {
    design: &'a Design,
    module: &'a Module,
    usage: Usage,
}

impl Printer<'_> {
    fn view(&self) -> Value {
        let module = self.module;
        let ports = module.ports.iter().enumerate().map(|(index, port)| {
            let name = format!("{}{}", self.name(port.signal), separator(index, module.ports.len(), ","));
            let direction = if port.is_output { "output wire" } else { "input  wire" };
            [direction.into(), self.range(port.signal), name, format!(" // {}", port.purpose)]
        });
        let ahead = self.usage.internal.iter().filter(|signal| !self.usage.is_assigned_first[signal.index()]);
        let declarations = ahead.map(|&signal| {
            let is_register = self.usage.is_register[signal.index()];
            [if is_register { "reg" } else { "wire" }.into(), self.range(signal), format!("{};", self.name(signal))]
        });
        let unread: Vec<&str> = self.usage.partly_unread.iter().map(|&signal| self.name(signal)).collect();
        let clocking = module.clocking.map(|pins| {
            json!({"clock": self.name(pins.clock), "reset": self.name(pins.reset), "active_high": pins.active_high, "asynchronous": pins.asynchronous})
        });
        json!({
            "name": module.name,
            "purpose": layout::comment(&module.purpose),
            "keep": module.keep,
            "has_width": has_width_parameter(module),
            "ports": aligned(&ports.collect::<Vec<_>>()),
            "declarations": aligned(&declarations.collect::<Vec<_>>()),
            "clocking": clocking,
            "stages": module.stages.iter().map(|stage| self.stage(stage)).collect::<Vec<_>>(),
            "unread": (!unread.is_empty()).then(|| statement(&format!("wire unused_bits = ^{{{}}};", unread.join(", ")))),
        })
    }

    fn stage(&self, stage: &Stage) -> Value {
        let (mut statements, mut registers) = (Vec::new(), Vec::new());
        for item in &stage.items {
            match item {
                Item::Assign { signal, value } if matches!(value.op(), Op::Table(..)) => {
                    let declaration =
                        format!("wire {} {};", self.range(*signal), self.name(*signal)).replace("  ", " ");
                    statements
                        .extend(self.usage.is_assigned_first[signal.index()].then(|| json!({"text": declaration})));
                    statements.push(json!({"text": statement(&self.table(self.name(*signal), value))}));
                }
                Item::Assign { signal, value } => {
                    let start = match self.usage.is_assigned_first[signal.index()] {
                        true => format!("wire {}", self.range(*signal)),
                        false => "assign".into(),
                    };
                    let text = format!("{} {} = {};", start.trim_end(), self.name(*signal), self.expression(value));
                    statements.push(json!({"text": statement(&text)}));
                }
                Item::Instance(instance) => statements.push(self.instance(instance)),
                Item::Register { signal, next, reset_to_ones } => registers.push(json!({
                    "name": self.name(*signal),
                    "initial": self.expression(&Expr::fill(*reset_to_ones, next.shape())),
                    "next": statement(&self.expression(next)),
                })),
            }
        }
        json!({"comment": layout::comment(&stage.comment), "statements": statements, "registers": registers})
    }

    fn table(&self, name: &str, value: &Expr) -> String {
        let Op::Table(entries, inputs) = value.op() else { unreachable!("only a table is printed as one") };
        let (module, size) = (table_module(self.design, inputs.len()), 1usize << inputs.len());
        let pins: String =
            TABLE_PINS.iter().zip(inputs).map(|(pin, input)| format!(".{pin}({}), ", self.expression(input))).collect();
        format!(
            "{module} #(.WIDTH({}), .ENTRIES({size}'h{entries:01$x})) u_{name} ({pins}.y_o({name}));",
            value.size(),
            size / 4
        )
    }

    fn instance(&self, instance: &Instance) -> Value {
        let child = &self.design.modules[instance.module];
        let connections = child.ports.iter().zip(&instance.connections).enumerate().map(|(index, (port, value))| {
            let comma = separator(index, child.ports.len(), ",");
            [format!(".{}", child.signal(port.signal).name), format!("({}){comma}", self.expression(value))]
        });
        json!({
            "module": child.name,
            "name": instance.name,
            "width": has_width_parameter(child).then(|| instance.width.to_string()),
            "keep": child.keep,
            "connections": aligned(&connections.collect::<Vec<_>>()),
        })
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

    fn expression(&self, value: &Expr) -> String {
        let size = value.size();
        let joined = |operands: &[Expr], operator: &str| {
            chain(operands.iter().map(|operand| self.operand(operand)).collect(), operator)
        };
        match value.op() {
            Op::Signal(signal) => self.name(*signal).into(),
            Op::Part(signal, low) if value.shape() == Shape::Bit => format!("{}[{low}]", self.name(*signal)),
            Op::Part(signal, low) => format!("{}[{}:{low}]", self.name(*signal), *low + size - 1),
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
            Op::Repeat(bit) if size == 1.into() => self.operand(bit),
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
