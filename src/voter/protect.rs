//! Protect: copies of the voter, so that a fault in one is seen or masked.

use super::healing::{PEER_STATES, STATE_OUT};
use super::pipeline::{self, FAULT_PORT, Purpose};
use super::shell::{self, Shell};
use super::size_limit::SizeLimit;
use crate::error::Result;
use crate::rtl::{Builder, Expr, Module, Shape, Size};
use crate::spec::{Port, Protect, Role, Spec};

struct Top<'a> {
    spec: &'a Spec,
    core: Spec,
    core_module: usize,
    rtl: Builder,
    shell: Shell,
}

/// The top module, behind those that it needs.
pub fn modules(spec: &Spec, limit: SizeLimit) -> Result<Vec<Module>> {
    let triple = spec.protect == Protect::Triple;
    let core = Spec {
        name: format!("{}_core", spec.name),
        protect: Protect::None,
        registered: spec.registered && triple,
        ..spec.clone()
    };
    let library =
        pipeline::modules(&core, &spec.name, if triple { Purpose::Triplicated } else { Purpose::Checked }, limit)?;
    let (core_module, mut rtl) = (library.len() - 1, Builder::new(&spec.name, "", library));
    let shell = Shell::declare(&mut rtl, spec);
    let mut top = Top { spec, core, core_module, rtl, shell };
    if triple {
        top.triple()
    } else {
        top.checked()
    }
    Ok(top.rtl.finish())
}

impl Top<'_> {
    /// Instantiates the core on the shared inputs; `other` connects every other port.
    fn copy(&mut self, name: &str, mut other: impl FnMut(&mut Builder, Option<&Port>, &str, Shape) -> Expr) {
        let (inputs, outputs) = (self.core.input_ports(), self.core.output_ports());
        self.rtl.instance(&format!("u_{name}"), self.core_module, |rtl, port, shape| {
            let shared = inputs.iter().find(|input| input.name == port).and_then(|input| self.shell.port(input.role));
            shared.unwrap_or_else(|| other(rtl, outputs.iter().find(|output| output.name == port), port, shape))
        });
    }

    fn triple(&mut self) {
        const LETTERS: [&str; 3] = ["a", "b", "c"];
        let core = &self.rtl.library()[self.core_module];
        let state = core.signals.iter().find(|signal| signal.name == STATE_OUT).map(|signal| signal.shape);
        let sharing = if state.is_some() { " Each also reads the state of the other two." } else { "" };
        self.rtl.stage(format!("Protect: three voters share the inputs.{sharing}"));
        let states = LETTERS.map(|letter| state.map(|state| self.rtl.declare(&format!("state_{letter}"), state)));
        for (copy, letter) in LETTERS.iter().enumerate() {
            let ports: Vec<(Role, Option<Expr>)> = self
                .core
                .output_ports()
                .iter()
                .map(|port| (port.role, self.shell.copy(port.role, Some(copy))))
                .collect();
            self.copy(letter, |_, output, name, _| {
                let signal = match output {
                    Some(output) => ports.iter().find(|port| port.0 == output.role).and_then(|port| port.1.clone()),
                    None => states
                        [(copy + PEER_STATES.iter().position(|port| *port == name).map_or(0, |step| step + 1)) % 3]
                        .clone(),
                };
                signal.expect("every port of the core has a counterpart")
            });
        }
    }

    fn checked(&mut self) {
        let (standby, registered) = (self.spec.protect == Protect::Standby, self.spec.registered);
        let third = if standby { " A third stands by." } else { "" };
        self.rtl.stage(format!("Protect: a master and a checker do the same work.{third}"));
        let fault = self.rtl.declare("fault", Shape::Bit);
        let master = self.checked_copy("master", &fault);
        let checker = self.checked_copy("checker", &fault);
        let spare = standby.then(|| self.checked_copy("standby", &fault));

        let size = Expr::concat(master.clone()).size();
        let comparator =
            self.rtl.adopt(comparator(&format!("{}_compare", self.spec.name), size, size.at(self.spec.width)));
        self.rtl.stage("Compare every output of the master with the checker's.");
        let mut code = self.compare("", comparator, &master, &checker);
        self.rtl.assign(&fault, !(code.bit(0) ^ code.bit(1)));

        let ports = self.core.output_ports();
        let mut values = master;
        if let Some(spare) = spare {
            self.rtl.stage("Select: the standby voter's outputs are used while the check fails.");
            for ((value, spare), port) in values.iter_mut().zip(&spare).zip(&ports) {
                *value = self.rtl.wire(&port.role.stem(), fault.select(spare, value));
            }
        } else if registered {
            self.rtl.stage("Hold both copies' outputs for a cycle and compare them after the flip-flops, so that an upset there is seen too. \
                 The code is 00 until the first clock edge.",
            );
            let mut hold = |copy: &str, values: &[Expr]| -> Vec<Expr> {
                let held = |(value, port): (&Expr, &Port)| {
                    shell::delayed(&mut self.rtl, &format!("{copy}_{}", port.role.stem()), value.clone())
                };
                values.iter().zip(&ports).map(held).collect()
            };
            values = hold("master", &values);
            let checker = hold("checker", &checker);
            code = self.compare("_held", comparator, &values, &checker)
                & shell::delayed(&mut self.rtl, "started", Expr::constant(true));
        }
        self.rtl.stage(shell::output_comment(registered && standby));
        for (role, value) in ports.iter().map(|port| port.role).zip(values).chain([(Role::Check, code)]) {
            let port = self.shell.port(role).expect("the shell has every port");
            shell::drive(&mut self.rtl, &port, &role.stem(), value, registered && standby);
        }
    }

    /// Returns the copy's outputs, in port order.
    fn checked_copy(&mut self, name: &str, fault: &Expr) -> Vec<Expr> {
        let mut outputs = Vec::new();
        self.copy(name, |rtl, output, port, shape| {
            let Some(output) = output else {
                debug_assert_eq!(port, FAULT_PORT);
                return fault.clone();
            };
            let signal = rtl.declare(&format!("{name}_{}", output.role.stem()), shape);
            outputs.push(signal.clone());
            signal
        });
        outputs
    }

    fn compare(&mut self, suffix: &str, comparator: usize, master: &[Expr], checker: &[Expr]) -> Expr {
        let code = self.rtl.declare(&format!("code{suffix}"), Shape::bits(2));
        let mut connections = [Expr::concat(master.to_vec()), Expr::concat(checker.to_vec()), code.clone()].into_iter();
        self.rtl.instance(&format!("u_compare{suffix}"), comparator, |_, _, _| {
            connections.next().expect("the comparator has three ports")
        });
        code
    }
}

/// A tree of two-rail checker cells. Its shape depends on the `bits` that `size` comes to.
fn comparator(name: &str, size: Size, mut bits: usize) -> Module {
    let mut rtl = Builder::new(
        name,
        "A two-rail comparator: a stuck rail shows as a bad code, where a single error wire would stay silent.",
        Vec::new(),
    );
    let master = rtl.input("master_i", Shape::of(size), "the master's outputs");
    let checker = rtl.input("checker_i", Shape::of(size), "the checker's outputs");
    let code = rtl.output("code_o", Shape::bits(2), "01, 10: equal; 00, 11: not");
    rtl.stage("Where the words agree, rails t and f are opposite. Each level folds two pairs of rails into one, which is opposite only if both were.");
    let (mut t, mut f) = (master, rtl.wire("rail_f_0", !checker));
    let mut level = 0;
    while bits > 1 {
        let half = bits / 2;
        let parts = |rail: &Expr| [rail.slice(0, half), rail.slice(half, half), rail.slice(2 * half, bits % 2)];
        let ([t_low, t_high, t_rest], [f_low, f_high, f_rest]) = (parts(&t), parts(&f));
        level += 1;
        t = rtl.wire(&format!("rail_t_{level}"), Expr::concat([(&t_low & &t_high) | (&f_low & &f_high), t_rest]));
        f = rtl.wire(&format!("rail_f_{level}"), Expr::concat([(&t_low & &f_high) | (&f_low & &t_high), f_rest]));
        bits -= half;
    }
    rtl.assign(&code, Expr::concat([f.bit(0), t.bit(0)]));
    rtl.finish().remove(0)
}
