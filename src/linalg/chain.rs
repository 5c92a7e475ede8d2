//! A matrix that is not multiplied out, but known by what it does to a vector.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::sparse::Sparse;
use super::trace::Value;

/// The vector base ± factor · source. Vector 0 is the input, and vector k is made by the k-th link.
#[derive(Clone, Debug)]
pub(super) struct Link {
    pub base: Option<usize>,
    pub subtract: bool,
    /// The identity if there is none.
    pub factor: Option<Arc<Sparse>>,
    pub source: usize,
}

/// Links in the order of their use; the last gives the result. None occurs twice, so that in N + M (I − AN) the
/// matrix N is applied once.
#[derive(Debug, Default)]
pub(super) struct Chain {
    pub links: Vec<Link>,
    /// The vector of each link, with its factor known by its address.
    known: BTreeMap<(usize, Option<usize>, bool, Option<usize>), usize>,
}

pub(super) fn address(factor: &Arc<Sparse>) -> usize {
    Arc::as_ptr(factor).addr()
}

impl Chain {
    /// The vector of `link`, which is added unless it is there.
    pub fn add(&mut self, link: Link) -> usize {
        let key = (link.source, link.base, link.subtract, link.factor.as_ref().map(address));
        *self.known.entry(key).or_insert_with(|| {
            self.links.push(link);
            self.links.len()
        })
    }

    /// The vector that `other` makes of `source`.
    pub fn append(&mut self, other: &Self, source: usize) -> usize {
        let mut vectors = vec![source];
        for link in &other.links {
            let (base, source) = (link.base.map(|base| vectors[base]), vectors[link.source]);
            vectors.push(self.add(Link { base, source, ..link.clone() }));
        }
        vectors[other.links.len()]
    }

    /// The transpose, with `change` applied to the entries of the factors. It runs through the links backwards, and
    /// each passes its vector's share on to its base and its source.
    pub fn transposed(&self, mut change: impl FnMut(Value) -> Value) -> Self {
        let (mut transpose, mut factors) = (Self::default(), BTreeMap::new());
        let mut shares = vec![None; self.links.len() + 1];
        shares[self.links.len()] = Some(0);
        for (k, link) in self.links.iter().enumerate().rev() {
            let Some(source) = shares[k + 1] else { continue };
            if let Some(base) = link.base {
                let added = |base| transpose.add(Link { base: Some(base), subtract: false, factor: None, source });
                shares[base] = Some(shares[base].map_or(source, added));
            }
            let factor = link.factor.as_ref().map(|factor| {
                Arc::clone(factors.entry(address(factor)).or_insert_with(|| Arc::new(factor.transposed(&mut change))))
            });
            let base = shares[link.source];
            shares[link.source] = Some(transpose.add(Link { base, subtract: link.subtract, factor, source }));
        }
        // The first link reads the input, so it comes last here, unless it repeats an earlier one.
        transpose.links.truncate(shares[0].unwrap_or(0));
        transpose
    }
}
