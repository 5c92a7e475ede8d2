//! Orders definitions so that each follows those it uses.

#[derive(Clone, Copy, PartialEq)]
enum State {
    Unseen,
    OnPath,
    Ordered,
}

/// Orders `0..uses.len()`, or returns a circle with its first member repeated at the end.
///
/// The search keeps its own stack, so a long chain of definitions cannot overflow the thread's.
pub(super) fn dependency_order(uses: &[Vec<usize>]) -> Result<Vec<usize>, Vec<usize>> {
    let mut states = vec![State::Unseen; uses.len()];
    let mut order = Vec::with_capacity(uses.len());
    let mut path = Vec::new();
    for start in 0..uses.len() {
        if states[start] == State::Unseen {
            states[start] = State::OnPath;
            path.push((start, uses[start].iter()));
        }
        while let Some((current, remaining)) = path.last_mut() {
            let Some(&used) = remaining.next() else {
                states[*current] = State::Ordered;
                order.push(*current);
                path.pop();
                continue;
            };
            match states[used] {
                State::Ordered => {}
                State::OnPath => {
                    let members = path.iter().map(|(member, _)| *member);
                    return Err(members.skip_while(|&member| member != used).chain([used]).collect());
                }
                State::Unseen => {
                    states[used] = State::OnPath;
                    path.push((used, uses[used].iter()));
                }
            }
        }
    }
    Ok(order)
}
