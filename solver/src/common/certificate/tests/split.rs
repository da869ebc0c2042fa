//! Trees that are split again and again, and the certificates that are joined from their pieces.

use std::sync::atomic::{AtomicI64, Ordering::Relaxed};

use ftsp_model::Tour;
use ftsp_proof::Joiner;
use parking_lot::Mutex;
use rand::seq::IndexedMutRandom;

use super::forgery::lowered;
use super::python_checker::assert_the_checkers_agree;
use super::*;
use crate::{Checkpoint, Handover, Host, SolveError};

/// The host of one run, which splits as soon as it has two nodes, and may be stopped before that.
struct Splitting {
    parts: usize,
    polls: AtomicI64,
    part: Mutex<Option<Checkpoint>>,
    tour: Mutex<Option<Tour>>,
    certificate: Mutex<Vec<u8>>,
    handover: Mutex<Option<Handover>>,
    /// The lessons that it has yet to hear, and those that it has taught.
    lessons: Mutex<[Vec<Vec<u8>>; 2]>,
}

impl Splitting {
    fn new(parts: usize, polls: i64, part: Option<Checkpoint>, tour: Option<Tour>) -> Self {
        let (certificate, handover, lessons) = Default::default();
        let (polls, part, tour) = (polls.into(), part.into(), tour.into());
        Self { parts, polls, part, tour, certificate, handover, lessons }
    }
}

impl Host for Splitting {
    fn should_stop(&self) -> bool {
        self.polls.fetch_sub(1, Relaxed) <= 0
    }

    fn outside_tour(&self) -> Option<Tour> {
        self.tour.lock().take()
    }

    fn resume(&self) -> Option<Checkpoint> {
        self.part.lock().take()
    }

    fn parts_wanted(&self, open_nodes: usize) -> usize {
        if open_nodes >= 2 { self.parts } else { 0 }
    }

    fn lesson_due(&self) -> bool {
        true
    }

    fn teach(&self, lesson: Vec<u8>) {
        self.lessons.lock()[1].push(lesson);
    }

    fn lessons(&self) -> Vec<Vec<u8>> {
        std::mem::take(&mut self.lessons.lock()[0])
    }

    fn hand_over(&self, handover: Handover) {
        *self.handover.lock() = Some(handover);
    }

    fn wants_certificate(&self) -> bool {
        true
    }

    fn write_certificate(&self, bytes: &[u8]) {
        self.certificate.lock().extend(bytes);
    }

    fn certificate_so_far(&self) -> Option<Vec<u8>> {
        Some(self.certificate.lock().clone())
    }
}

/// What all the runs of a split tree have found.
struct Search {
    tour: Tour,
    lower_bound: f64,
    is_closed: bool,
    /// Each run's piece, with the index of its parent's.
    pieces: Vec<(usize, Vec<u8>)>,
}

impl Search {
    /// `None` if the pieces cannot be joined.
    fn certificate(&self) -> Option<Vec<u8>> {
        let mut joiner = Joiner::new(self.pieces[0].1.clone(), usize::MAX);
        for (parent, piece) in &self.pieces[1..] {
            joiner.add(*parent, piece).ok()?;
        }
        joiner.finish(self.tour.nodes(), self.lower_bound.min(self.tour.cost())).ok()
    }
}

/// With few cuts and no search for tours, even a small instance has a tree, whose parts find the
/// optimum.
fn weak(threads: usize) -> Settings {
    weak_but_for(threads, "0")
}

/// The same for a root that is to send out scouts.
fn with_scouts() -> Settings {
    weak_but_for(1, "1e-9")
}

fn weak_but_for(threads: usize, eager_share: &str) -> Settings {
    let mut settings = exact(Preset::Tuned, threads);
    for name in ["pbc.sweeps", "separation.parity", "separation.family_flows", "separation.fans"] {
        settings.set(name, "false").unwrap();
    }
    settings.set("pbc.search_share", "0").unwrap();
    settings.set("pbc.eager_share", eager_share).unwrap();
    settings
}

/// Runs the parts in random order, and at most `most_runs` of them. Some are stopped early, and some
/// are not told of the best tour. Each hears the last one's lessons, whole and damaged. `None` if the tree is never split.
fn search(instance: &Instance, seed: u64, most_runs: usize) -> Option<Search> {
    let rng = &mut rng(seed);
    let root = Splitting::new(rng.random_range(2..=8), i64::MAX, None, None);
    let tour = crate::solve(instance, &with_scouts(), &root).ok()?.tour;
    let mut search = Search { tour, lower_bound: f64::INFINITY, is_closed: true, pieces: vec![] };
    let (mut parent, mut handover, mut waiting) = (0, root.handover.into_inner()?, Vec::new());
    let mut lessons = root.lessons.into_inner()[1].clone();
    loop {
        waiting.extend(handover.parts.into_iter().map(|part| (search.pieces.len(), part)));
        search.pieces.push((parent, handover.certificate.unwrap()));
        search.lower_bound = search.lower_bound.min(handover.lower_bound);
        search.is_closed &= handover.is_closed;
        if waiting.is_empty() || search.pieces.len() > most_runs {
            let bounds = waiting.iter().map(|(_, part)| part.lower_bound);
            search.lower_bound = bounds.fold(search.lower_bound, f64::min);
            search.is_closed &= waiting.is_empty();
            return Some(search);
        }
        let part;
        (parent, part) = waiting.swap_remove(rng.random_range(0..waiting.len()));
        let polls = if rng.random_bool(0.3) { rng.random_range(0..300) } else { i64::MAX };
        let tour = rng.random_bool(0.7).then(|| search.tour.clone());
        let host = Splitting::new(rng.random_range(1..=4), polls, Some(part.checkpoint), tour);
        for mut lesson in lessons {
            host.lessons.lock()[0].push(lesson.clone());
            *lesson.choose_mut(rng).unwrap() = rng.random();
            host.lessons.lock()[0].push(lesson);
        }
        let outcome = crate::solve(instance, &weak(rng.random_range(1..=3)), &host).unwrap();
        if outcome.tour.cost() < search.tour.cost() {
            search.tour = outcome.tour;
        }
        handover = host.handover.into_inner().unwrap();
        [_, lessons] = host.lessons.into_inner();
    }
}

/// Instances of every kind that branch-and-cut proves, each with its optimum.
fn instances() -> impl Iterator<Item = (u64, Instance, f64)> {
    (0..150).filter_map(|seed| {
        let instance = match seed % 6 {
            0 => random_instance(26, Flavour::Plane, true, seed),
            1 => random_instance(24, Flavour::Whole, false, seed),
            2 => one_visit_instance(36, Flavour::Whole, seed % 4 == 0, seed),
            3 => random_shaped(24, seed),
            4 => random_order(20, seed),
            _ => crowded(12, seed),
        };
        let optimum = crate::solve(&instance, &exact(Preset::Tuned, 1), &()).ok()?.tour.cost();
        Some((seed, instance, optimum))
    })
}

#[test]
fn a_split_tree_proves_the_optimum_with_a_certificate_that_both_checkers_accept() {
    let (mut cases, mut runs) = (Vec::new(), 0);
    for (seed, instance, optimum) in instances() {
        let Some(search) = search(&instance, seed, usize::MAX) else { continue };
        assert!(search.is_closed && search.lower_bound <= optimum, "seed {seed}");
        assert!(search.tour.cost() <= optimum * (1.0 + 1e-9), "seed {seed}");
        let certificate = search.certificate().unwrap();
        for threads in [1, 3] {
            let status = verify_on(threads, &instance, &certificate).map(|it| it.status);
            assert_eq!(status.map_err(|it| it.to_string()), Ok(Status::Optimal), "seed {seed}");
        }
        runs += search.pieces.len();
        cases.push((instance, certificate));
    }
    assert!(cases.len() >= 30 && runs >= 5 * cases.len(), "{runs} runs of {}", cases.len());
    assert_the_checkers_agree(&cases);
}

#[test]
fn a_split_tree_that_ends_early_has_a_true_bound_and_a_certificate_of_it() {
    let mut unfinished = 0;
    for (seed, instance, optimum) in instances() {
        let Some(search) = search(&instance, seed, seed as usize % 5) else { continue };
        let verdict = verify(&instance, &search.certificate().unwrap());
        let verdict = verdict.unwrap_or_else(|why| panic!("seed {seed}: {why}"));
        assert!(verdict.lower_bound <= optimum, "seed {seed}");
        unfinished += usize::from(!search.is_closed);
    }
    assert!(unfinished >= 10, "{unfinished}");
}

#[test]
fn no_piece_that_is_lost_repeated_misplaced_or_damaged_gets_a_false_bound_accepted() {
    let mut rejected = 0;
    for (seed, instance, optimum) in instances() {
        let Some(honest) = search(&instance, seed, usize::MAX) else { continue };
        let (rng, cheaper) = (&mut rng(seed), lowered(&instance, seed));
        let least = crate::solve(&cheaper, &exact(Preset::Tuned, 1), &()).unwrap().tour.cost();
        for fault in (0..12).filter(|_| honest.pieces.len() > 1) {
            let mut pieces = honest.pieces.clone();
            let [at, other] = [(); 2].map(|()| rng.random_range(1..pieces.len()));
            match fault % 4 {
                0 => drop(pieces.remove(at)),
                1 => pieces[at].1 = pieces[other].1.clone(),
                2 => pieces[at].0 = other - 1,
                _ => *pieces[at].1.choose_mut(rng).unwrap() ^= 1 << rng.random_range(0..8),
            }
            let forged = Search { pieces, tour: honest.tour.clone(), ..honest };
            let Some(certificate) = forged.certificate() else { continue };
            for (instance, optimum) in [(&instance, optimum), (&cheaper, least)] {
                let [one, three] = [1, 3].map(|threads| {
                    let verdict = verify_on(threads, instance, &certificate);
                    verdict.map(|it| it.lower_bound).map_err(|why| why.to_string())
                });
                assert_eq!(one, three, "seed {seed}");
                rejected += usize::from(one.is_err());
                assert!(one.is_err() || one.is_ok_and(|bound| bound <= optimum), "seed {seed}");
            }
        }
    }
    assert!(rejected >= 200, "{rejected}");
}

#[test]
fn the_first_split_sends_out_scouts_that_find_tours_and_hold_no_bound_down() {
    let run = |instance: &Instance, settings: &Settings, part| {
        let host = Splitting::new(10, i64::MAX, part, None);
        let cost = crate::solve(instance, settings, &host).unwrap().tour.cost();
        Some((cost, host.handover.into_inner()?))
    };
    let scouts =
        |handover: &Handover| handover.parts.iter().filter(|it| it.open_nodes == 0).count();
    let mut better_tours = 0;
    for seed in 0..10 {
        let instance = random_instance(60, Flavour::Plane, true, seed);
        let Some((cost, handover)) = run(&instance, &with_scouts(), None) else { continue };
        assert_eq!(scouts(&handover), 3);
        assert!(run(&instance, &weak(1), None).is_none_or(|(_, it)| scouts(&it) == 0));
        for part in handover.parts {
            let (found, left) = run(&instance, &with_scouts(), Some(part.checkpoint)).unwrap();
            assert_eq!(scouts(&left), 0);
            if part.open_nodes == 0 {
                assert!(part.lower_bound == cost && left.is_closed && left.parts.is_empty());
                better_tours += usize::from(found < cost);
            }
        }
    }
    assert!(better_tours > 0);
}

#[test]
fn a_part_of_another_instance_is_refused_and_never_searched_as_a_whole() {
    let split = |(seed, instance, _)| {
        let root = Splitting::new(2, i64::MAX, None, None);
        crate::solve(&instance, &weak(1), &root).unwrap();
        Some((lowered(&instance, 3 * seed), root.handover.into_inner()?.parts.pop()?))
    };
    let (other, part) = instances().find_map(split).unwrap();
    let host = Splitting::new(2, i64::MAX, Some(part.checkpoint), None);
    assert!(matches!(crate::solve(&other, &weak(1), &host), Err(SolveError::UnfitPart)));
}
