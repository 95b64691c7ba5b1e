//! The one operation of a comparator network, and what a network costs.

/// Gives the larger and the smaller of two values.
pub type Exchange<'a, T> = dyn FnMut(&T, &T) -> (T, T) + 'a;

/// How many results of its comparisons a selection among `count` values really reads.
pub fn gate_count(count: usize, select: impl FnOnce(&[usize], &mut Exchange<usize>) -> usize) -> usize {
    let mut operands: Vec<Option<[usize; 2]>> = vec![None; count];
    let mut pending = vec![select(&(0..count).collect::<Vec<usize>>(), &mut |&a, &b| {
        operands.extend([Some([a, b]); 2]);
        (operands.len() - 2, operands.len() - 1)
    })];
    let mut gates = 0;
    while let Some(node) = pending.pop() {
        gates += usize::from(operands[node].is_some());
        pending.extend(operands[node].take().into_iter().flatten());
    }
    gates
}
