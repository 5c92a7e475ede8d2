//! Orders definitions so that each follows those it uses.

use crate::spelling::excerpt;
use crate::{Error, Result};

#[derive(Clone, Copy, PartialEq)]
enum State {
    Unseen,
    OnPath,
    Ordered,
}

/// Orders `0..uses.len()`, or refuses a circle by the names of its members.
///
/// The search keeps its own stack, so a long chain of definitions cannot overflow the thread's.
pub(crate) fn dependency_order<'a>(uses: &[Vec<usize>], name: impl Fn(usize) -> &'a str) -> Result<Vec<usize>> {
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
                    let names: Vec<&str> =
                        members.skip_while(|&member| member != used).chain([used]).map(name).collect();
                    let cause = format!("defined in a circle: {}", excerpt(&names.join(" → ")));
                    return Err(Error::input(cause).under(names[0]));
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
