//! Nested dissection: cut the graph in two, order the halves in the same way, and put the cut last.
//!
//! A cut is a level of a breadth-first search from a far end of the graph (George and Liu). On a grid of n points in
//! 2D the factors then have O(n log n) entries.

use crate::{Progress, Result};

/// Parts this small are not worth cutting.
const LEAF: usize = 12;

/// Unknowns that are eliminated together.
pub(super) struct Node {
    pub unknowns: Vec<usize>,
    /// The number of subtrees that these unknowns separate. They come just before this node.
    pub children: usize,
}

/// The nodes in the order of their elimination. `neighbours` must be symmetric.
pub(super) fn dissect(neighbours: &[Vec<usize>], progress: &Progress) -> Result<Vec<Node>> {
    progress.start(neighbours.len());
    let mut graph = Graph { neighbours, marks: vec![0; neighbours.len()], last_mark: 0, nodes: Vec::new(), progress };
    graph.order(&(0..neighbours.len()).collect::<Vec<usize>>())?;
    Ok(graph.nodes)
}

struct Graph<'a> {
    neighbours: &'a [Vec<usize>],
    /// A search moves among the vertices that have the mark of its start, and gives them a new one.
    marks: Vec<usize>,
    last_mark: usize,
    nodes: Vec<Node>,
    progress: &'a Progress,
}

impl Graph<'_> {
    fn mark(&mut self, vertices: &[usize]) -> usize {
        self.last_mark += 1;
        vertices.iter().for_each(|&vertex| self.marks[vertex] = self.last_mark);
        self.last_mark
    }

    /// The vertices that `start` leads to, by their distance from it.
    fn levels(&mut self, start: usize) -> Result<Vec<Vec<usize>>> {
        let (open, seen) = (self.marks[start], self.mark(&[start]));
        let (mut levels, mut level) = (Vec::new(), vec![start]);
        while !level.is_empty() {
            self.progress.check()?;
            let mut next = Vec::new();
            for &vertex in level.iter().flat_map(|&vertex| &self.neighbours[vertex]) {
                if self.marks[vertex] == open {
                    self.marks[vertex] = seen;
                    next.push(vertex);
                }
            }
            levels.push(std::mem::replace(&mut level, next));
        }
        Ok(levels)
    }

    /// Orders each connected part of `vertices`, and returns the number of parts.
    fn order(&mut self, vertices: &[usize]) -> Result<usize> {
        let (unordered, mut parts) = (self.mark(vertices), 0);
        for &start in vertices {
            if self.marks[start] == unordered {
                let far_end = self.levels(start)?.pop().map_or(start, |level| level[0]);
                let levels = self.levels(far_end)?;
                let node = self.cut(&levels)?;
                self.progress.advance(node.unknowns.len());
                self.nodes.push(node);
                parts += 1;
            }
        }
        Ok(parts)
    }

    /// Orders all of a connected part but its cut, which is returned.
    fn cut(&mut self, levels: &[Vec<usize>]) -> Result<Node> {
        let all = levels.concat();
        if all.len() <= LEAF || levels.len() < 3 {
            return Ok(Node { unknowns: all, children: 0 });
        }
        let median = all[all.len() / 2];
        let middle = levels.iter().take_while(|level| !level.contains(&median)).count().clamp(1, levels.len() - 2);
        // Only those vertices of the level that touch the next one are needed to separate.
        let beyond = self.mark(&levels[middle + 1]);
        let touches = |vertex: &usize| self.neighbours[*vertex].iter().any(|&other| self.marks[other] == beyond);
        let unknowns: Vec<usize> = levels[middle].iter().copied().filter(touches).collect();
        let in_cut = self.mark(&unknowns);
        let rest: Vec<usize> = all.into_iter().filter(|&vertex| self.marks[vertex] != in_cut).collect();
        Ok(Node { unknowns, children: self.order(&rest)? })
    }
}
