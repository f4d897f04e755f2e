//! The pairs of triangles that may share a segment, found by descending their tree against itself.
//!
//! The boxes of a fan all overlap at its *apex*. But two triangles that share only a vertex can
//! meet elsewhere only if the far edge of one reaches the other. So two nodes with one apex are
//! tested by their *rims*, the boxes about those far edges.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use crate::geometry::bounds::Bounds;
use crate::geometry::contact::Triangle;
use crate::geometry::obb::Obb;
use crate::geometry::obb_tree::{ObbTree, ROOT};
use crate::parallel;
use crate::progress::{Cancelled, Progress};

/// A vertex of at least this many triangles is an apex.
const FAN_SIZE: u32 = 32;
/// The search is shared among threads as about this many pairs of nodes.
const TASKS: usize = 1024;
/// A thread counts this many comparisons by itself before it adds them to the total.
const BATCH: u64 = 1 << 14;
/// A search that is over a limit keeps what this fraction of the limit finds.
const PARTIAL_SEARCH: u64 = 10;

#[derive(Clone, Copy)]
pub(super) struct Limit {
    pub comparisons: u64,
    pub found: u64,
}

pub(super) struct Outcome<T> {
    pub found: Vec<T>,
    /// The search is complete unless it went over a limit.
    pub exceeded: Option<Exceeded>,
}

#[derive(Clone, Copy)]
pub(super) enum Exceeded {
    Comparisons,
    Found,
}

/// A test is given two triangles, each with its number.
pub(super) trait Test<T>:
    Fn((u32, &Triangle), (u32, &Triangle)) -> Option<T> + Sync
{
}
impl<T, F: Fn((u32, &Triangle), (u32, &Triangle)) -> Option<T> + Sync> Test<T> for F {}

pub(super) struct Pairs<'a> {
    tree: &'a ObbTree,
    /// The fan of each node whose triangles all have one apex.
    fans: Vec<Option<Box<Fan>>>,
}

struct Fan {
    apex: u32,
    rim: Obb,
}

impl<'a> Pairs<'a> {
    pub fn of(tree: &'a ObbTree) -> Self {
        let mut uses = vec![0u32; tree.positions.len()];
        tree.triangles.as_flattened().iter().for_each(|&vertex| uses[vertex as usize] += 1);
        let fan = |node: usize| {
            let range = tree.range(node.max(ROOT));
            let triangles = &tree.triangles[range.start as usize..range.end as usize];
            let apex = *triangles.first()?.iter().find(|&vertex| {
                uses[*vertex as usize] >= FAN_SIZE
                    && triangles.iter().all(|triangle| triangle.contains(vertex))
            })?;
            let others = triangles.as_flattened().iter().filter(|&&vertex| vertex != apex);
            let others = others.map(|&vertex| tree.positions[vertex as usize]);
            Some(Box::new(Fan { apex, rim: Obb::about_points(tree.boxes[node].rotation, others) }))
        };
        Self { tree, fans: parallel::map(tree.boxes.len(), fan) }
    }

    /// All that `test` finds. The result does not depend on the number of threads.
    pub fn search<T: Send>(
        &self,
        test: &impl Test<T>,
        limit: Limit,
        progress: &Progress,
    ) -> Result<Outcome<T>, Cancelled> {
        let budget = Budget::new(limit, progress);
        let tasks = self.tasks();
        let outcomes = parallel::map(tasks.len(), |index| {
            let mut task = Task::new(self, test, &budget);
            task.run(tasks[index]).map(|()| task.found)
        });
        if outcomes.iter().all(Option::is_some) {
            let mut found = Vec::new();
            for mut more in outcomes.into_iter().flatten() {
                found.append(&mut more);
            }
            return Ok(Outcome { found, exceeded: None });
        }
        // What the threads had found when they stopped is a matter of chance.
        drop(outcomes);
        let (comparisons, found) =
            (limit.comparisons / PARTIAL_SEARCH, limit.found / PARTIAL_SEARCH);
        let partial_budget = Budget::new(Limit { comparisons, found }, progress);
        let mut task = Task::new(self, test, &partial_budget);
        task.run([ROOT; 2]);
        progress.check()?;
        let has_found_too_many = budget.found.load(Relaxed) > limit.found;
        let exceeded = if has_found_too_many { Exceeded::Found } else { Exceeded::Comparisons };
        Ok(Outcome { found: task.found, exceeded: Some(exceeded) })
    }

    fn tasks(&self) -> Vec<[usize; 2]> {
        let mut tasks = vec![[ROOT; 2]];
        while tasks.len() < TASKS && !self.tree.is_leaf(tasks[0][0]) {
            let all = tasks.into_iter().flat_map(children);
            tasks = all.filter(|&nodes| self.may_meet(nodes)).collect();
        }
        tasks
    }

    fn may_meet(&self, [a, b]: [usize; 2]) -> bool {
        let boxes = &self.tree.boxes;
        match (&self.fans[a], &self.fans[b]) {
            _ if a == b => true,
            (Some(first), Some(second)) if first.apex == second.apex => {
                first.rim.overlaps(&boxes[b]) || second.rim.overlaps(&boxes[a])
            }
            _ => boxes[a].overlaps(&boxes[b]),
        }
    }
}

/// The pairs of the children of two nodes of one level, the lower number first.
fn children([a, b]: [usize; 2]) -> impl Iterator<Item = [usize; 2]> {
    let (a, b) = (2 * a, 2 * b);
    [[a, b], [a, b + 1], [a + 1, b], [a + 1, b + 1]].into_iter().filter(|[a, b]| a <= b)
}

/// What a search's threads have used between them.
struct Budget<'a> {
    limit: Limit,
    progress: &'a Progress,
    comparisons: AtomicU64,
    found: AtomicU64,
}

impl<'a> Budget<'a> {
    fn new(limit: Limit, progress: &'a Progress) -> Self {
        Self { limit, progress, comparisons: 0.into(), found: 0.into() }
    }

    /// It is `None` once the search must stop.
    fn spend(&self, comparisons: u64, found: u64) -> Option<()> {
        let comparisons = self.comparisons.fetch_add(comparisons, Relaxed) + comparisons;
        let found = self.found.fetch_add(found, Relaxed) + found;
        self.progress.check().ok()?;
        (comparisons <= self.limit.comparisons && found <= self.limit.found).then_some(())
    }
}

struct Task<'a, T, F> {
    pairs: &'a Pairs<'a>,
    test: &'a F,
    budget: &'a Budget<'a>,
    found: Vec<T>,
    /// These comparisons have not been taken from the budget yet.
    comparisons: u64,
    /// This many of the things found have been.
    counted: usize,
    leaves: [Vec<LeafTriangle>; 2],
}

struct LeafTriangle {
    index: u32,
    triangle: Triangle,
    bounds: Bounds,
}

impl<'a, T, F: Test<T>> Task<'a, T, F> {
    fn new(pairs: &'a Pairs, test: &'a F, budget: &'a Budget) -> Self {
        let (found, leaves) = Default::default();
        Self { pairs, test, budget, found, comparisons: 0, counted: 0, leaves }
    }

    fn run(&mut self, nodes: [usize; 2]) -> Option<()> {
        self.spend()?;
        self.descend(nodes)?;
        self.spend()
    }

    fn spend(&mut self) -> Option<()> {
        let counted = std::mem::replace(&mut self.counted, self.found.len());
        self.budget.spend(std::mem::take(&mut self.comparisons), (self.counted - counted) as u64)
    }

    fn descend(&mut self, nodes: [usize; 2]) -> Option<()> {
        if self.comparisons > BATCH {
            self.spend()?;
        }
        if self.pairs.tree.is_leaf(nodes[0]) {
            self.test_leaves(nodes);
            return Some(());
        }
        for nodes in children(nodes) {
            self.comparisons += 1;
            if self.pairs.may_meet(nodes) {
                self.descend(nodes)?;
            }
        }
        Some(())
    }

    fn test_leaves(&mut self, nodes: [usize; 2]) {
        let tree = self.pairs.tree;
        for (leaf, node) in self.leaves.iter_mut().zip(nodes) {
            let range = tree.range(node);
            if leaf.first().is_none_or(|first| first.index != range.start) {
                leaf.clear();
                leaf.extend(range.map(|index| {
                    let corners = tree.corners(index);
                    let (triangle, bounds) = (Triangle::new(corners), Bounds::of_triangle(corners));
                    LeafTriangle { index, triangle, bounds }
                }));
            }
        }
        let [first, second] = [&self.leaves[0][..], &self.leaves[1][..]];
        self.comparisons += (first.len() * second.len()) as u64;
        for a in first {
            for b in second {
                let overlap = a.bounds.max.min(b.bounds.max) - a.bounds.min.max(b.bounds.min);
                if (a.index < b.index)
                    & (overlap.min_element() >= 0.0)
                    & (overlap.max_element() > 0.0)
                {
                    self.found.extend((self.test)((a.index, &a.triangle), (b.index, &b.triangle)));
                }
            }
        }
    }
}
