//! VHDL that is valid as 93 and as 2008. What 93 lacks comes from small functions in the template.

use std::cell::RefCell;
use std::collections::BTreeSet;

use serde_json::{Value, json};

use super::layout::{self, HeaderView, aligned, chain, separator, statement};
use super::usage::{TABLE_PINS, Usage, has_width_parameter, table_module, table_modules};
use super::{Header, Template, render};
use crate::error::Result;
use crate::rtl::{Design, Expr, Instance, Item, Logic, Module, Op, Relation, Shape, SignalId, Stage, WidthRule};

pub fn vhdl(design: &Design, header: &Header) -> Result<String> {
    let view = |module| Printer { design, module, needs: RefCell::default() }.view();
    let modules: Vec<Value> = design.modules.iter().map(view).collect();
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

struct Printer<'a> {
    design: &'a Design,
    module: &'a Module,
    /// The functions and packages that the text so far relies on.
    needs: RefCell<BTreeSet<&'static str>>,
}

impl Printer<'_> {
    fn view(&self) -> Value {
        let module = self.module;
        let usage = Usage::of(self.design, module);
        let ports = module.ports.iter().enumerate().map(|(index, port)| {
            let kind = format!("{}{}", self.type_of(port.signal), separator(index, module.ports.len(), ";"));
            let direction = if port.is_output { ": out" } else { ": in" };
            [self.name(port.signal).into(), direction.into(), kind, format!(" -- {}", port.purpose)]
        });
        let declarations = usage
            .internal
            .iter()
            .map(|&signal| [format!("signal {}", self.name(signal)), format!(": {};", self.type_of(signal))]);
        let clocking = module.clocking.map(|pins| {
            json!({"clock": self.name(pins.clock), "reset": self.name(pins.reset), "level": u8::from(pins.active_high), "asynchronous": pins.asynchronous})
        });
        let stages: Vec<Value> = module.stages.iter().map(|stage| self.stage(stage)).collect();
        let registers = usage.internal.iter().filter(|signal| usage.is_register[signal.index()]);
        json!({
            "name": module.name,
            "purpose": layout::comment(&module.purpose),
            "keep": module.keep,
            "has_width": has_width_parameter(module),
            "ports": aligned(&ports.collect::<Vec<_>>()),
            "declarations": aligned(&declarations.collect::<Vec<_>>()),
            "registers": registers.map(|&signal| self.name(signal)).collect::<Vec<_>>(),
            "outputs": module.ports.iter().filter(|port| port.is_output).map(|port| self.name(port.signal)).collect::<Vec<_>>(),
            "clocking": clocking,
            "stages": stages,
            "needs": *self.needs.borrow(),
        })
    }

    fn stage(&self, stage: &Stage) -> Value {
        let (mut statements, mut registers) = (Vec::new(), Vec::new());
        for item in &stage.items {
            match item {
                Item::Assign { signal, value } if matches!(value.op(), Op::Table(..)) => {
                    statements.push(json!({"text": statement(&self.table(self.name(*signal), value))}));
                }
                Item::Assign { signal, value } => {
                    statements.push(
                        json!({"text": statement(&format!("{} <= {};", self.name(*signal), self.conditional(value)))}),
                    );
                }
                Item::Instance(instance) => statements.push(self.instance(instance)),
                Item::Register { signal, next, reset_to_ones } => registers.push(json!({
                    "name": self.name(*signal),
                    "initial": self.whole(&Expr::fill(*reset_to_ones, next.shape())),
                    "next": statement(&self.whole(next)),
                })),
            }
        }
        json!({"comment": layout::comment(&stage.comment), "statements": statements, "registers": registers})
    }

    fn table(&self, name: &str, value: &Expr) -> String {
        let Op::Table(entries, inputs) = value.op() else { unreachable!("only a table is printed as one") };
        let (module, digits) = (table_module(self.design, inputs.len()), (1usize << inputs.len()) / 4);
        let element = if value.shape() == Shape::Bit { "(0)" } else { "" };
        let pins: String = TABLE_PINS
            .iter()
            .zip(inputs)
            .map(|(pin, input)| format!("{pin}{element} => {}, ", self.expression(input)))
            .collect();
        format!(
            "u_{name} : entity work.{module} generic map ({}, x\"{entries:0digits$x}\") port map ({pins}y_o{element} => {name});",
            value.size()
        )
    }

    fn instance(&self, instance: &Instance) -> Value {
        let child = &self.design.modules[instance.module];
        let connections = child.ports.iter().zip(&instance.connections).enumerate().map(|(index, (port, value))| {
            [
                child.signal(port.signal).name.clone(),
                format!("=> {}{}", self.expression(value), separator(index, child.ports.len(), ",")),
            ]
        });
        json!({
            "module": child.name,
            "name": instance.name,
            "width": has_width_parameter(child).then(|| instance.width.to_string()),
            "connections": aligned(&connections.collect::<Vec<_>>()),
        })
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
            Some(bit) if value.shape() != Shape::Bit => format!("(others => '{}')", u8::from(bit)),
            _ => self.expression(value),
        }
    }

    fn expression(&self, value: &Expr) -> String {
        let size = value.size();
        let joined = |operands: &[Expr], operator: &str| {
            chain(operands.iter().map(|operand| self.operand(operand)).collect(), operator)
        };
        match value.op() {
            Op::Signal(signal) => self.name(*signal).into(),
            Op::Part(signal, low) if value.shape() == Shape::Bit => format!("{}({low})", self.name(*signal)),
            Op::Part(signal, low) => format!("{}({} downto {low})", self.name(*signal), *low + size - 1),
            Op::Fill(bit) if value.shape() == Shape::Bit => format!("'{}'", u8::from(*bit)),
            Op::Fill(_) | Op::Number(_) => match (value.as_number(), size.fixed()) {
                (Some(number), Some(bits @ ..=64)) => format!("\"{number:0bits$b}\""),
                _ => self.call("fill", &[self.expression(&value.bit(0)), size.to_string()]),
            },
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
            Op::Compare(Relation::Below, _) => {
                self.needs.borrow_mut().insert("numeric_std");
                self.apply("is_below", value)
            }
            Op::Add(_) | Op::Sub(_) | Op::Halve(_) => format!("std_logic_vector({})", self.arithmetic(value)),
        }
    }

    /// The expression as an `unsigned`.
    fn arithmetic(&self, value: &Expr) -> String {
        self.needs.borrow_mut().insert("numeric_std");
        let term = |value: &Expr| match value.op() {
            Op::Add(_) | Op::Sub(_) => format!("({})", self.arithmetic(value)),
            _ => self.arithmetic(value),
        };
        match value.op() {
            Op::Add([left, right]) => format!("{} + {}", term(left), term(right)),
            Op::Sub([left, right]) => format!("{} - {}", term(left), term(right)),
            Op::Halve(inner) => format!("shift_right({}, 1)", self.arithmetic(inner)),
            Op::Signal(_) | Op::Part(..) | Op::Repeat(_) => format!("unsigned({})", self.expression(value)),
            _ if value.as_number().is_some() && value.size().fixed().is_some() => {
                format!("unsigned'({})", self.expression(value))
            }
            _ => format!("unsigned(std_logic_vector'({}))", self.expression(value)),
        }
    }

    fn apply(&self, function: &'static str, value: &Expr) -> String {
        self.call(function, &value.operands().iter().map(|operand| self.expression(operand)).collect::<Vec<_>>())
    }

    fn call(&self, function: &'static str, arguments: &[String]) -> String {
        self.needs.borrow_mut().insert(function);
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
