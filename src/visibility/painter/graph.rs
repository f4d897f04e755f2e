//! The pieces and the *links* between those whose order matters, kept true as pieces are split.

use super::counts::Counts;
use super::pair::{self, Verdict};
use crate::parallel;
use crate::progress::Progress;
use crate::visibility::budget::{Budget, POLYGON_TEST, Stopped};
use crate::visibility::hull_tree;
use crate::visibility::job::Job;
use crate::visibility::order::{Split, Test};
use crate::visibility::pieces::{self, DepthPlane, Piece};
use crate::visibility::sweep::Sweep;

#[derive(Clone, Copy, Debug)]
pub(super) struct Link {
    pub other: u32,
    /// What the tests say of the other piece. Never [`Verdict::AnyOrder`].
    pub verdict: Verdict,
}

pub(super) struct Graph {
    /// A piece that was split keeps its place, with no polygons.
    pub pieces: Vec<Piece>,
    /// Each piece's links. Links to a piece that was split stay behind, and mean nothing.
    pub links: Vec<Vec<Link>>,
    pub overlap_tolerance: f64,
    pub counts: Counts,
    /// The splits, each naming its faces by one of their triangles.
    pub splits: Vec<Split>,
    pub budget: Budget,
    piercing: Vec<[u32; 2]>,
}

/// Some pairs that were settled: their counts, and those of them whose order matters.
type Settled = (Counts, Vec<(u32, u32, Verdict)>);

impl Graph {
    /// Settles every pair whose boxes overlap, and counts what each test settled.
    pub fn of_all_pairs(pieces: Vec<Piece>, job: Job) -> Result<Self, Stopped> {
        /// Most such pairs are settled by the cheaper tests.
        const BOX_PAIR: usize = 3;
        let tolerance = pieces::overlap_tolerance(job.view);
        let budget = Budget::for_polygons(job.max_comparisons, pieces::polygon_count(&pieces));
        let sweep = Sweep::new(pieces.iter().map(|piece| piece.bounds));
        sweep.count_pairs(job.progress, |pairs| budget.spend(pairs * BOX_PAIR))?;
        let bands = sweep.gather(job.progress, |(counts, found): &mut Settled, p, q| {
            let verdict = pair::settle(&pieces[p as usize], &pieces[q as usize], tolerance);
            counts.count(verdict);
            if verdict != Verdict::AnyOrder {
                found.push((p, q, verdict));
            }
        })?;
        let counts = Counts::of_pairs(pieces.len(), sweep.pairs_apart_in_x());
        Self::new(pieces, bands, counts, budget, job)
    }

    /// Settles only the pairs that overlap, which among long thin pieces are far fewer.
    pub fn of_overlapping_pairs(pieces: Vec<Piece>, job: Job) -> Result<Self, Stopped> {
        let tolerance = pieces::overlap_tolerance(job.view);
        let budget = Budget::for_polygons(job.max_comparisons, pieces::polygon_count(&pieces));
        let overlapping = hull_tree::later_overlapping(&pieces, tolerance, &budget, job.progress)?;
        let settle = |p: usize| -> Result<Settled, Stopped> {
            job.progress.check()?;
            let verdict =
                |q: u32| (p as u32, q, pair::settle(&pieces[p], &pieces[q as usize], tolerance));
            Ok((Counts::default(), overlapping[p].iter().copied().map(verdict).collect()))
        };
        let settled = parallel::try_map(pieces.len(), &settle)?;
        drop(overlapping);
        Self::new(pieces, settled, Counts::default(), budget, job)
    }

    fn new(
        pieces: Vec<Piece>,
        bands: Vec<Settled>,
        mut counts: Counts,
        budget: Budget,
        job: Job,
    ) -> Result<Self, Stopped> {
        let (progress, overlap_tolerance) = (job.progress, pieces::overlap_tolerance(job.view));
        progress.advance(0.5)?;
        let mut degrees = vec![0u32; pieces.len()];
        for (counted, found) in &bands {
            progress.check()?;
            counts.add(counted);
            for &(p, q, _) in found {
                degrees[p as usize] += 1;
                degrees[q as usize] += 1;
            }
        }
        let links = degrees.into_iter().map(|degree| Vec::with_capacity(degree as usize)).collect();
        let mut graph = Self {
            pieces,
            links,
            overlap_tolerance,
            counts,
            splits: Vec::new(),
            budget,
            piercing: Vec::new(),
        };
        for (_, found) in bands {
            for (p, q, verdict) in found {
                progress.check()?;
                graph.link(p, q, verdict);
            }
        }
        Ok(graph)
    }

    pub fn piece(&self, index: u32) -> &Piece {
        &self.pieces[index as usize]
    }

    pub fn was_split(&self, index: u32) -> bool {
        self.piece(index).polygons.is_empty()
    }

    /// The test that orders two linked pieces.
    pub fn test_between(&self, p: u32, q: u32) -> Option<Test> {
        match self.links[p as usize].iter().find(|link| link.other == q)?.verdict {
            Verdict::Ordered(_, test) => Some(test),
            Verdict::AnyOrder | Verdict::Piercing => None,
        }
    }

    fn link(&mut self, p: u32, q: u32, verdict: Verdict) {
        let mirrored = match verdict {
            Verdict::AnyOrder => return,
            Verdict::Ordered(precedence, test) => Verdict::Ordered(precedence.reversed(), test),
            Verdict::Piercing => {
                self.piercing.push([p, q]);
                verdict
            }
        };
        self.links[p as usize].push(Link { other: q, verdict });
        self.links[q as usize].push(Link { other: p, verdict: mirrored });
    }

    pub fn unlink(&mut self, p: u32, q: u32) {
        self.links[p as usize].retain(|link| link.other != q);
        self.links[q as usize].retain(|link| link.other != p);
    }

    /// Test 7. It ends, because a piece is only split by a plane that it straddles, and its
    /// parts never straddle that plane again.
    pub fn split_piercing_pieces(&mut self, progress: &Progress) -> Result<(), Stopped> {
        while let Some([p, q]) = self.piercing.pop() {
            progress.check()?;
            if !self.was_split(p) && !self.was_split(q) {
                // Splitting a floor by everything that stands in it would shatter it.
                let p_is_smaller = self.piece(p).area() < self.piece(q).area();
                let (smaller, larger) = if p_is_smaller { (p, q) } else { (q, p) };
                self.split(smaller, self.piece(larger).plane, &[])?;
            }
        }
        Ok(())
    }

    /// Replaces a piece by its parts, which go to the end of `pieces`. An order that held for the
    /// whole holds for each part that still overlaps; piercing pairs are tested again.
    pub fn split(&mut self, index: u32, along: DepthPlane, cycle: &[u32]) -> Result<(), Stopped> {
        let triangle = |piece: u32| self.piece(piece).plane.triangle;
        let cycle = cycle.iter().copied().map(triangle).collect();
        self.splits.push(Split { face: triangle(index), along: along.triangle, cycle });
        let parts = Vec::from_iter(self.piece(index).split(&along));
        self.pieces[index as usize].clear();
        let mut links = std::mem::take(&mut self.links[index as usize]);
        links.retain(|link| !self.was_split(link.other));
        self.budget.spend(parts.len() * links.len() * POLYGON_TEST)?;
        self.counts.splits += 1;
        for part in parts {
            let part_index = self.pieces.len() as u32;
            self.pieces.push(part);
            self.links.push(Vec::new());
            for &Link { other, verdict } in &links {
                let mut pair = [part_index, other];
                let triangle = |end: u32| self.piece(end).plane.triangle;
                if verdict == Verdict::Piercing && triangle(other) < triangle(part_index) {
                    pair.reverse();
                }
                let [p, q] = pair.map(|end| self.piece(end));
                let verdict = match verdict {
                    _ if !pair::overlap(p, q, self.overlap_tolerance) => Verdict::AnyOrder,
                    Verdict::Piercing => pair::settle(p, q, self.overlap_tolerance),
                    inherited => inherited,
                };
                self.link(pair[0], pair[1], verdict);
            }
        }
        Ok(())
    }
}
