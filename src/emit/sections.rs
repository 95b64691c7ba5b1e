//! A module's stages as they are printed: a loop stands once, and a vector of unlike parts is assigned part by part.

use rustc_hash::FxHashMap;

use crate::error::{Error, Result};
use crate::rtl::{Expr, Instance, Item, Loop, Module, Op, SignalId, Size, Stage};

pub struct Section<'a> {
    pub comment: &'a str,
    pub repeat: Option<Loop>,
    pub statements: Vec<Statement<'a>>,
    /// Each with its next value, and whether it resets to ones.
    pub registers: Vec<(SignalId, &'a Expr, bool)>,
    /// In a loop, the parts of vectors that move from pass to pass, and how far.
    pub strides: FxHashMap<Expr, Size>,
}

pub enum Statement<'a> {
    Whole(SignalId, &'a Expr),
    /// A vector, and its parts with their values. Of a loop's result, only the first pass's part.
    ByParts(SignalId, Vec<(Expr, &'a Expr)>),
    Instance(&'a Instance),
}

impl<'a> Section<'a> {
    pub fn of(module: &'a Module, stage: &'a Stage) -> Result<Self> {
        let (comment, repeat) = (stage.comment.as_str(), stage.repeat);
        let mut section =
            Self { comment, repeat, statements: Vec::new(), registers: Vec::new(), strides: FxHashMap::default() };
        let mut passes = vec![Vec::new(); repeat.map_or(0, |repeat| repeat.count)];
        for item in &stage.items {
            let (signal, value) = match item {
                Item::Assign { signal, value } | Item::Register { signal, next: value, .. } => (*signal, value),
                Item::Instance(instance) => {
                    section.statements.push(Statement::Instance(instance));
                    continue;
                }
            };
            let pass = module.signal(signal).pass.map(|(_, pass)| pass);
            pass.iter().for_each(|&pass| passes[pass].extend([module.expr(signal), value.clone()]));
            let is_result = repeat.is_some() && pass.is_none();
            match item {
                _ if pass.is_some_and(|pass| pass > 0) => {}
                Item::Register { reset_to_ones, .. } => section.registers.push((signal, value, *reset_to_ones)),
                _ if is_result || has_logic_in_its_parts(value) => {
                    let mut parts = parts(module.expr(signal), value);
                    if is_result {
                        passes
                            .iter_mut()
                            .zip(&parts)
                            .for_each(|(pass, (part, value))| pass.extend([part.clone(), (*value).clone()]));
                        parts.truncate(1);
                    }
                    section.statements.push(Statement::ByParts(signal, parts));
                }
                _ => section.statements.push(Statement::Whole(signal, value)),
            }
        }
        for (number, pass) in passes.iter().enumerate().skip(1) {
            let mut pairs = passes[0].iter().zip(pass);
            if pass.len() != passes[0].len() || !pairs.all(|(first, own)| section.follows(module, [first, own], number))
            {
                return Err(Error::bug(format!("pass {number} of a loop in {} is not like the first", module.name)));
            }
        }
        Ok(section)
    }

    /// Whether the text of the first pass, with its strides, means `own` in pass `number`. Pass 1 sets the strides.
    fn follows(&mut self, module: &Module, [first, own]: [&Expr; 2], number: usize) -> bool {
        let is_same_signal = |a: SignalId, b: SignalId| match (module.signal(a), module.signal(b)) {
            (first, own) if let Some((label, 0)) = first.pass => {
                own.name == first.name && own.pass == Some((label, number))
            }
            _ => a == b,
        };
        first.shape() == own.shape()
            && match (first.op(), own.op()) {
                (&Op::Signal(a), &Op::Signal(b)) => is_same_signal(a, b),
                (&Op::Part(a, start), &Op::Part(b, low)) => {
                    is_same_signal(a, b)
                        && start + *self.strides.entry(first.clone()).or_insert(low - start) * number == low
                }
                _ => {
                    first.is_same_operation(own)
                        && first
                            .operands()
                            .iter()
                            .zip(own.operands())
                            .all(|(first, own)| self.follows(module, [first, own], number))
                }
            }
    }

    /// The lowest bit of a part that moves, in terms of the loop's index `c`.
    pub fn moving_low(&self, part: &Expr) -> Option<String> {
        let Op::Part(_, low) = *part.op() else { return None };
        let stride = self.strides.get(part).filter(|&&stride| stride != Size::default())?.to_string();
        let moved = match stride.as_str() {
            "1" => "c".into(),
            _ if stride.contains(['+', '-']) => format!("c*({stride})"),
            _ => format!("c*{stride}"),
        };
        Some(if low == Size::default() { moved } else { format!("{moved}+{low}") })
    }
}

fn has_logic_in_its_parts(value: &Expr) -> bool {
    let has_logic =
        |part: &Expr| !matches!(part.op(), Op::Not(inner) if inner.signal().is_some()) && !part.operands().is_empty();
    matches!(value.op(), Op::Concat(parts) if parts.iter().any(has_logic))
}

fn parts(vector: Expr, value: &Expr) -> Vec<(Expr, &Expr)> {
    let mut low = Size::default();
    let place = |part: &Expr| {
        low = low + part.size();
        vector.part(low - part.size(), part.shape())
    };
    value.operands().iter().map(place).zip(value.operands()).collect()
}
