//! The user's gates between ports with our names.

use super::links::Binding;
use super::selection::PortBit;
use crate::gates::{Bus, Net, Netlist};
use crate::spec::Role;

pub struct Fitted {
    pub binding: Binding,
    pub netlist: Netlist,
    /// For each net of the user's netlist, its place in this one.
    pub(super) moved: Vec<Net>,
    copied: std::ops::Range<usize>,
}

impl Fitted {
    /// Tells the user's gates from the inverters that were added.
    pub fn their_gates(&self) -> impl Fn(Net) -> bool {
        |net| self.copied.contains(&net.index())
    }

    pub(super) fn new(theirs: &Netlist, binding: Binding) -> Self {
        let mut netlist = Netlist::new(&theirs.name);
        let net_of =
            |bit: PortBit| if bit.is_output { &theirs.outputs } else { &theirs.inputs }[bit.port].bits[bit.place];
        let mut driven: Vec<Option<Net>> = vec![None; theirs.net_count()];
        let mut drive = |netlist: &mut Netlist, bits: &[(PortBit, bool)], nets: &[Net]| {
            for (&(bit, inverted), &net) in bits.iter().zip(nets) {
                driven[net_of(bit).index()] = Some(if inverted { netlist.not(net) } else { net });
            }
        };
        let (spec, linked) =
            (&binding.spec, |name: &str| binding.links.iter().find(|link| link.ours == name).map(|link| &link.theirs));
        for port in spec.input_ports().iter().filter(|port| port.role != Role::Clock) {
            let Some(theirs) = (if port.role == Role::Reset { binding.reset.as_ref() } else { linked(&port.name) })
            else {
                continue;
            };
            let bits: Vec<Net> = (0..port.width).map(|_| netlist.source()).collect();
            let is_low = port.role == Role::Reset && !spec.reset.is_active_high();
            drive(&mut netlist, &if is_low { theirs.clone().inverted() } else { theirs.clone() }.bits, &bits);
            netlist.inputs.push(Bus { name: port.name.clone(), is_vector: bits.len() > 1, bits });
        }
        for (port, value) in &binding.ties {
            drive(&mut netlist, &port.bits, &value.iter().map(|&bit| Net::constant(bit)).collect::<Vec<Net>>());
        }
        // A voter without state has no reset, so the design is reset once and then left to run.
        let reset_once = binding.reset.as_ref().filter(|_| !spec.has_state());
        reset_once.into_iter().for_each(|reset| drive(&mut netlist, &reset.bits, &[Net::ZERO]));
        for bus in &theirs.inputs {
            let free: Vec<Net> = bus.bits.iter().copied().filter(|net| driven[net.index()].is_none()).collect();
            let bits: Vec<Net> = free.iter().map(|net| *driven[net.index()].insert(netlist.source())).collect();
            // The space keeps the name from matching one of ours.
            netlist.inputs.extend((!bits.is_empty()).then(|| Bus {
                name: format!("{} ", bus.name),
                is_vector: bits.len() > 1,
                bits,
            }));
        }

        let first_copied = netlist.net_count();
        let moved = theirs.copy_into(
            &mut netlist,
            |net| driven[net.index()],
            |copy, _, kind, operands| copy.gate(kind, operands),
        );
        let copied = first_copied..netlist.net_count();
        if let Some(&(bit, inverted)) = reset_once.map(|reset| &reset.bits[0]) {
            let state = theirs.state_after(&theirs.inputs[bit.port].name, !inverted);
            netlist.flops.iter_mut().zip(state).for_each(|(flop, value)| flop.initial = value);
        }
        for port in spec.output_ports() {
            let Some(theirs) = linked(&port.name) else { continue };
            let read = |&(bit, inverted): &(PortBit, bool)| {
                if inverted { netlist.not(moved[net_of(bit).index()]) } else { moved[net_of(bit).index()] }
            };
            let bits: Vec<Net> = theirs.bits.iter().map(read).collect();
            netlist.outputs.push(Bus { name: port.name, is_vector: bits.len() > 1, bits });
        }
        Self { binding, netlist, moved, copied }
    }
}
