//! Lin and Kernighan's (1973) chains of reversals, for symmetric costs.
//!
//! The route is opened into a path. Each link joins the path's loose end to a near node, and drops
//! the leg after that node, which reverses the path from there on. The path is kept as a few
//! stretches of the route, so a chain that leads nowhere has changed nothing.

use super::two_opt::TwoOpt;
use crate::common::problem::Problem;
use crate::common::route::Route;

/// The most visited neighbours compared for each link. `BREADTHS` says how many are tried for the
/// first links.
const MOST_CHOICES: usize = 7;
const BREADTHS: [usize; 2] = [5, 3];
/// Longer chains seldom save anything.
const MOST_LINKS: usize = 12;

/// The first and last place of a stretch, counted along the route from the path's fixed end.
type Stretch = [u32; 2];

/// A way to go on: the joined node and its place, the new loose end, and what the chain has gained.
#[derive(Clone, Copy, Default)]
struct Link {
    joined: usize,
    place: u32,
    stretch: usize,
    loose: usize,
    gain: f64,
}

/// A search for chains, with memory that the next one uses again.
#[derive(Default)]
pub struct LinKernighan {
    fixed: usize,
    forwards: bool,
    path: Vec<Stretch>,
    links: Vec<Link>,
    /// The best chain so far, and what it saves.
    best: Vec<Link>,
    saving: f64,
}

impl LinKernighan {
    /// Looks for a saving chain that begins by dropping a leg at `node`.
    pub fn find(&mut self, problem: &Problem, route: &Route, node: usize) -> bool {
        [true, false].into_iter().any(|forwards| {
            let fixed = if forwards { route.next(node) } else { route.previous(node) };
            (self.fixed, self.forwards, self.saving) = (fixed, forwards, 0.0);
            self.path.clear();
            self.path.push([0, route.len() as u32 - 1]);
            self.best.clear();
            if !problem.are_twins(node, fixed) {
                self.extend(problem, route, node, problem.cost(node, fixed));
            }
            !self.best.is_empty()
        })
    }

    /// The reversal that makes the `index`-th link of the chain just found, once the earlier ones
    /// are made.
    pub fn reversal(&self, route: &Route, index: usize) -> Option<TwoOpt> {
        let &Link { joined, loose, .. } = self.best.get(index)?;
        Some(match route.next(joined) == loose {
            true => TwoOpt(joined, route.previous(self.fixed)),
            false => TwoOpt(loose, self.fixed),
        })
    }

    fn extend(&mut self, problem: &Problem, route: &Route, loose: usize, gain: f64) {
        let depth = self.links.len();
        let breadth = BREADTHS.get(depth).copied().unwrap_or(1);
        let (mut choices, mut count) = ([Link::default(); MOST_CHOICES], 0);
        let near = problem.successors(loose).map(|near| (near, gain - problem.cost(loose, near)));
        let near = near
            .take_while(|&(_, gain)| gain > self.saving)
            .filter(|&(near, _)| route.visits(near));
        for (joined, gain) in near.take(MOST_CHOICES) {
            if let Some(link) =
                self.link(problem, route, joined, gain).filter(|link| link.loose != loose)
            {
                choices[count] = link;
                count += 1;
            }
        }
        for tried in 0..breadth.min(count) {
            let best = (tried..count).max_by(|&a, &b| choices[a].gain.total_cmp(&choices[b].gain));
            choices.swap(tried, best.unwrap_or(tried));
            let link = choices[tried];
            self.links.push(link);
            let saving = link.gain - problem.cost(link.loose, self.fixed);
            if saving > self.saving && route.is_saving(-saving) {
                self.saving = saving;
                self.best.clone_from(&self.links);
            }
            if depth + 1 < MOST_LINKS {
                self.reverse_after(link);
                self.extend(problem, route, link.loose, link.gain);
                self.restore(link);
            }
            self.links.pop();
            if !self.best.is_empty() {
                return;
            }
        }
    }

    /// The link to `joined`, unless the leg after it is one that the chain has added, or binds
    /// twins.
    #[inline]
    fn link(&self, problem: &Problem, route: &Route, joined: usize, gain: f64) -> Option<Link> {
        let (from, to) = if self.forwards { (self.fixed, joined) } else { (joined, self.fixed) };
        let place = route.steps(from, to) as u32;
        let holds = |&[first, last]: &Stretch| first.min(last) <= place && place <= first.max(last);
        let stretch = self.path.iter().position(holds)?;
        let last = self.path[stretch][1];
        let loose = if (place < last) == self.forwards {
            route.next(joined)
        } else {
            route.previous(joined)
        };
        let link = Link { joined, place, stretch, loose, gain: gain + problem.cost(joined, loose) };
        (place != last && place != 0 && !problem.are_twins(joined, loose)).then_some(link)
    }

    fn reverse_after(&mut self, Link { place, stretch, .. }: Link) {
        let last = std::mem::replace(&mut self.path[stretch][1], place);
        self.path.insert(stretch + 1, [if place < last { place + 1 } else { place - 1 }, last]);
        self.path[stretch + 1..].as_flattened_mut().reverse();
    }

    fn restore(&mut self, Link { stretch, .. }: Link) {
        self.path[stretch + 1..].as_flattened_mut().reverse();
        self.path[stretch][1] = self.path.remove(stretch + 1)[1];
    }
}
