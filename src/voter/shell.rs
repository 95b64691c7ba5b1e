//! A module with a voter's ports.

use crate::rtl::{Builder, Expr, Shape, Size};
use crate::spec::{Port, Role, Span, Spec};

pub struct Shell {
    ports: Vec<(Port, Expr)>,
}

impl Shell {
    pub fn declare(rtl: &mut Builder, spec: &Spec) -> Self {
        let mut ports = Vec::new();
        for port in spec.input_ports() {
            ports.push((port.clone(), rtl.input(&port.name, shape_of(&port), &spec.purpose(port.role))));
        }
        for port in spec.output_ports() {
            ports.push((port.clone(), rtl.output(&port.name, shape_of(&port), &spec.purpose(port.role))));
        }
        let shell = Self { ports };
        if let (Some(clock), Some(reset)) = (shell.port(Role::Clock), shell.port(Role::Reset)) {
            rtl.clock_with(&clock, &reset, spec.reset.is_active_high(), spec.reset.is_asynchronous());
        }
        shell
    }

    pub fn port(&self, role: Role) -> Option<Expr> {
        self.copy(role, None)
    }

    pub fn copy(&self, role: Role, copy: Option<usize>) -> Option<Expr> {
        self.ports.iter().find(|(port, _)| port.role == role && port.copy == copy).map(|(_, signal)| signal.clone())
    }

    pub fn channels(&self, spec: &Spec) -> Vec<Expr> {
        match self.port(Role::Packed) {
            Some(bus) => (0..spec.channels()).map(|c| bus.slice(Size::WIDTH * c, Size::WIDTH)).collect(),
            None => self.ports.iter().filter(|(port, _)| port.role.is_data()).map(|(_, word)| word.clone()).collect(),
        }
    }
}

pub fn shape_of(port: &Port) -> Shape {
    match port.span {
        Span::Scalar => Shape::Bit,
        Span::Bits(bits) => Shape::bits(bits),
        Span::Words(words) => Shape::Vector(Size::WIDTH * words),
    }
}

/// Drives an output port, through a register if the voter's outputs are registered.
pub fn drive(rtl: &mut Builder, port: &Expr, stem: &str, value: Expr, registered: bool) {
    let value = if registered { delayed(rtl, &format!("{stem}_out"), value) } else { value };
    rtl.assign(port, value);
}

/// The value one cycle later; 0 after reset.
pub fn delayed(rtl: &mut Builder, stem: &str, value: Expr) -> Expr {
    let stored = rtl.declare(&format!("{stem}_q"), value.shape());
    rtl.register(&stored, value, false);
    stored
}

pub fn output_comment(registered: bool) -> &'static str {
    if registered { "Outputs, one cycle later. They reset to 0." } else { "Outputs." }
}
