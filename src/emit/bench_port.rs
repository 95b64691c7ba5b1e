//! How a testbench reaches the bits of one port, whatever its type.

use serde_json::{Value, json};

use crate::gates::Bus;

#[derive(Clone)]
pub struct ReplayPort {
    pub name: String,
    pub is_output: bool,
    pub width: usize,
    pub vhdl_type: String,
    pub vhdl_parts: Parts,
    /// The bounds of each unpacked dimension in SystemVerilog. The left element holds the high bits.
    pub unpacked: Vec<[i64; 2]>,
}

/// What a VHDL type is made of.
#[derive(Clone)]
pub enum Parts {
    Bit,
    Array(Box<Parts>),
    Record(Vec<(String, Parts)>),
    Integer { width: usize, is_signed: bool },
    Enumeration { width: usize, literals: Vec<String> },
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Spelling {
    Verilog,
    Vhdl,
}

impl ReplayPort {
    /// As an input.
    pub fn plain(bus: &Bus) -> Self {
        let width = bus.bits.len();
        let (vhdl_type, vhdl_parts) = match bus.is_vector {
            true => (format!("std_logic_vector({} downto 0)", width - 1), Parts::Array(Parts::Bit.into())),
            false => ("std_logic".into(), Parts::Bit),
        };
        Self { name: bus.name.clone(), is_output: false, width, vhdl_type, vhdl_parts, unpacked: Vec::new() }
    }

    pub(super) fn signal(&self, index: usize) -> String {
        let words = self.name.split(|letter: char| !letter.is_ascii_alphanumeric()).filter(|word| !word.is_empty());
        words.fold(format!("p{index}"), |signal, word| format!("{signal}_{word}"))
    }

    /// Fit to stand in a string.
    pub(super) fn label(&self) -> String {
        printable(&self.name).replace(['"', '\\', '%'], "_")
    }

    pub(super) fn view(&self, index: usize, spelling: Spelling) -> Value {
        let signal = self.signal(index);
        let mut elements = vec![String::new()];
        for &[left, right] in &self.unpacked {
            let indices = || (0..=left.abs_diff(right) as i64).map(|step| right + step * (left - right).signum());
            elements =
                elements.iter().flat_map(|outer| indices().map(move |index| format!("{outer}[{index}]"))).collect();
        }
        json!({
            "name": spelling.name(&self.name),
            "is_input": !self.is_output,
            "width": self.width,
            "vhdl_type": self.vhdl_type,
            "statements": self.vhdl_parts.statements(&signal, self.is_output, 0),
            "dimensions": self.unpacked.iter().map(|[left, right]| format!("[{left}:{right}]")).collect::<String>(),
            "element_width": self.width / elements.len(),
            "elements": elements,
            "signal": signal,
        })
    }
}

impl Parts {
    /// VHDL that copies between `path` and the string `tb_text`, and moves the index `tb_at` past it.
    fn statements(&self, path: &str, is_output: bool, depth: usize) -> Vec<String> {
        let slice = |width: usize| format!("tb_text(tb_at to tb_at + {})", width.saturating_sub(1));
        let (mut lines, width) = match self {
            Self::Array(element) => {
                let body = element.statements(&format!("{path}(tb_i{depth})"), is_output, depth + 1);
                let mut lines = vec![format!("for tb_i{depth} in {path}'range loop")];
                lines.extend(body.iter().map(|line| format!("  {line}")));
                lines.push("end loop;".into());
                return lines;
            }
            Self::Record(fields) => {
                let field =
                    |(name, parts): &(String, Self)| parts.statements(&format!("{path}.{name}"), is_output, depth);
                return fields.iter().flat_map(field).collect();
            }
            Self::Integer { width: 0, .. } | Self::Enumeration { width: 0, .. } => return Vec::new(),
            Self::Bit if is_output => (vec![format!("tb_text(tb_at) := tb_letter({path});")], 1),
            Self::Bit => (vec![format!("{path} <= tb_level(tb_text(tb_at));")], 1),
            &Self::Integer { width, .. } if is_output => {
                (vec![format!("{} := tb_digits({path}, {width});", slice(width))], width)
            }
            &Self::Integer { width, is_signed } => {
                (vec![format!("{path} <= tb_number({}, {is_signed});", slice(width))], width)
            }
            &Self::Enumeration { width, ref literals } => {
                let line = |(position, literal): (usize, &String)| match is_output {
                    true => format!("if {path} = {literal} then {} := \"{position:0width$b}\"; end if;", slice(width)),
                    false => format!("if {} = \"{position:0width$b}\" then {path} <= {literal}; end if;", slice(width)),
                };
                (literals.iter().enumerate().map(line).collect(), width)
            }
        };
        lines.push(format!("tb_at := tb_at + {width};"));
        lines
    }
}

impl Spelling {
    pub(super) fn name(self, name: &str) -> String {
        let is_plain = name.starts_with(|first: char| first.is_ascii_alphabetic())
            && name.chars().all(|letter| letter.is_ascii_alphanumeric() || letter == '_');
        match self {
            _ if is_plain => name.into(),
            Self::Verilog => format!("\\{} ", printable(name)),
            Self::Vhdl => format!("\\{}\\", printable(name).replace('\\', "\\\\")),
        }
    }
}

fn printable(name: &str) -> String {
    name.chars().map(|letter| if letter.is_ascii_graphic() { letter } else { '_' }).collect()
}
