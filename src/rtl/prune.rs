//! Drops the logic that no output depends on, also inside units, and lets equal units share a module.

use super::design::{Instance, Item, Module};
use super::expr::{Expr, SignalId};

/// Instances of `units` are numbered as if these followed `library`, to which the ones that remain are added.
pub fn with_units(mut module: Module, units: Vec<Module>, library: &mut Vec<Module>) -> Module {
    let first_unit = library.len();
    let all: Vec<Module> = library.iter().cloned().chain(units).collect();
    let live = live_signals(&module, outputs(&module), (&all, first_unit));
    retain(&mut module, &live, &all);
    for item in module.stages.iter_mut().flat_map(|stage| &mut stage.items) {
        let Item::Instance(instance) = item else { continue };
        if instance.module >= first_unit {
            let unit = trimmed(all[instance.module].clone(), instance, &live);
            instance.module = shared(unit, library);
        }
    }
    module
}

fn outputs(module: &Module) -> Vec<SignalId> {
    module.ports.iter().filter(|port| port.is_output).map(|port| port.signal).collect()
}

fn live_signals(module: &Module, mut pending: Vec<SignalId>, (modules, first_unit): (&[Module], usize)) -> Vec<bool> {
    let mut drivers = vec![None; module.signals.len()];
    for item in module.items() {
        for signal in item.driven(modules) {
            assert!(drivers[signal.index()].replace(item).is_none(), "{} has two drivers", module.signal(signal).name);
        }
    }
    let mut live = vec![false; drivers.len()];
    while let Some(signal) = pending.pop() {
        if std::mem::replace(&mut live[signal.index()], true) {
            continue;
        }
        let mut read = |value: &Expr| value.walk(&mut |inner| pending.extend(inner.signal()));
        match drivers[signal.index()] {
            Some(Item::Assign { value, .. } | Item::Register { next: value, .. }) => read(value),
            Some(Item::Instance(instance)) if instance.module >= first_unit => {
                let unit = &modules[instance.module];
                let port = instance.connected(modules, true).filter(|(_, wire)| wire.signal() == Some(signal));
                let inside = live_signals(unit, port.map(|(port, _)| port.signal).collect(), (&[], 0));
                let inputs = instance.connected(modules, false);
                inputs.filter(|(port, _)| inside[port.signal.index()]).for_each(|(_, value)| read(value));
            }
            Some(Item::Instance(instance)) => instance.connections.iter().for_each(read),
            None => {}
        }
    }
    live
}

fn retain(module: &mut Module, live: &[bool], modules: &[Module]) {
    for stage in &mut module.stages {
        stage.items.retain(|item| item.driven(modules).iter().any(|signal| live[signal.index()]));
    }
    module.stages.retain(|stage| !stage.items.is_empty());
}

/// The unit with only the ports that this instance needs. The instance loses the others too.
fn trimmed(mut unit: Module, instance: &mut Instance, outside: &[bool]) -> Module {
    let pairs = || unit.ports.iter().zip(&instance.connections);
    let read = pairs().filter(|(port, wire)| port.is_output && wire.signal().is_some_and(|wire| outside[wire.index()]));
    let live = live_signals(&unit, read.map(|(port, _)| port.signal).collect(), (&[], 0));
    let kept = pairs().filter(|(port, _)| live[port.signal.index()]).map(|(port, wire)| (port.clone(), wire.clone()));
    (unit.ports, instance.connections) = kept.unzip();
    retain(&mut unit, &live, &[]);
    unit
}

/// The unit's place in the library. One that only shares its name with another gets a new name.
fn shared(mut unit: Module, library: &mut Vec<Module>) -> usize {
    let name = unit.name.clone();
    for version in 2.. {
        match library.iter().position(|module| module.name == unit.name) {
            Some(place) if library[place] == unit => return place,
            Some(_) => unit.name = format!("{name}_v{version}"),
            None => break,
        }
    }
    library.push(unit);
    library.len() - 1
}
