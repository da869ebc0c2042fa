//! Planning the routes on many threads, with the result of planning them one after another.
//!
//! A route depends on the earlier ones only through its demands, whose offers are capped at what it
//! wants. So a thread plans a later route on the stock as it is, and that route stands if its demands
//! are still the same when its turn comes. Otherwise it is planned again.

use std::collections::VecDeque;
use std::ops::Range;

use ftsp_formats::day::Day;
use ftsp_model::Shape;
use ftsp_model::limits::MAX_MATRIX_NODES;
use ftsp_solver::SolveError;
use parking_lot::{Condvar, Mutex, MutexGuard};

use crate::distances::Distances;
use crate::ledger::{Cause, Demand, Ledger, Shortfall};
use crate::route::{Route, Router, named_end, place};
use crate::{Observer, Plan, PlanError, PlanSettings};

/// How many routes each further thread may plan ahead of the first that is not yet final.
const ROUTES_AHEAD: usize = 24;
/// The matrices that are made at once have about this many cells in all (128 MB).
const CELLS_AT_ONCE: usize = 1 << 24;

/// Plans a day. The routes are the same for any number of threads, and on every run.
pub fn plan<'a>(
    day: &'a Day,
    settings: PlanSettings,
    observer: &dyn Observer,
) -> Result<Plan<'a>, PlanError> {
    settings.validate()?;
    let mut state = State::new(day)?;
    let pool = rayon::ThreadPoolBuilder::new().num_threads(settings.threads).build();
    let pool = pool.map_err(|error| SolveError::Threads(error.to_string()))?;
    let router = Router { day, effort: settings.effort, observer };
    while state.done < day.batches.len() {
        let (batches, lists) = state.next_batches();
        let shape = Shape::new(day.start.is_some(), day.end);
        let distances = pool.install(|| Distances::of_all(&day.floor, shape, lists));
        let ahead = 1 + ROUTES_AHEAD * (settings.threads - 1);
        let shift = Shift {
            router: &router,
            batches,
            distances,
            ahead,
            state: Mutex::new(state),
            changed: Condvar::new(),
        };
        // A thread of the pool would take up other work while the solver's own thread runs.
        std::thread::scope(|scope| {
            (0..settings.threads).for_each(|_| _ = scope.spawn(|| shift.work()))
        });
        state = shift.state.into_inner();
        state.failure.take().map_or(Ok(()), Err)?;
    }
    let State { ledger, routes, shortfalls, .. } = state;
    Ok(Plan { day, routes, shortfalls, left: ledger.into_left(), pool })
}

enum Draft {
    /// A thread is planning it.
    InProgress,
    /// The demands that it was planned for, which were still the batch's when so many batches were final.
    Made { demands: Vec<Demand>, route: Result<Option<Route>, PlanError>, checked_at: usize },
}

struct State<'a> {
    ledger: Ledger<'a>,
    day: &'a Day,
    routes: Vec<Route>,
    shortfalls: Vec<(usize, Shortfall)>,
    /// How many batches are final.
    done: usize,
    /// The drafts of the batches after those.
    drafts: VecDeque<Draft>,
    failure: Option<PlanError>,
}

impl<'a> State<'a> {
    /// Refuses a day that cannot be planned, before any long work.
    fn new(day: &'a Day) -> Result<Self, PlanError> {
        let (routes, shortfalls, drafts) = Default::default();
        let state = Self {
            ledger: Ledger::new(day),
            day,
            routes,
            shortfalls,
            done: 0,
            drafts,
            failure: None,
        };
        let is_end = |bin| [day.start, named_end(day)].contains(&Some(bin));
        let has_others = (0..day.bins.len()).any(|bin| !is_end(bin));
        if has_others
            && !(0..day.bins.len()).any(|bin| !is_end(bin) && state.ledger.is_within_reach[bin])
        {
            return Err(PlanError::NothingWithinReach);
        }
        let sizes = (0..day.batches.len()).map(|batch| (batch, state.places(batch).len()));
        match sizes
            .take_while(|_| !day.floor.has_formula())
            .find(|&(_, bins)| bins > MAX_MATRIX_NODES)
        {
            Some((batch, bins)) => {
                Err(PlanError::TooManyBins { route: day.batches[batch].name.clone(), bins })
            }
            None => Ok(state),
        }
    }

    /// The places that a batch's matrix must have, in rising order.
    fn places(&self, batch: usize) -> Vec<usize> {
        let day = self.day;
        let bins = self
            .ledger
            .candidates(&day.batches[batch])
            .into_iter()
            .chain(day.start)
            .chain(named_end(day));
        let mut places = Vec::from_iter(bins.map(|bin| place(day, bin)));
        places.sort_unstable();
        places.dedup();
        places
    }

    /// As many batches as have room for their matrices, each with its places. A floor with a formula
    /// needs none.
    fn next_batches(&self) -> (Range<usize>, Vec<Vec<usize>>) {
        let (day, mut cells) = (self.day, 0);
        let rest = self.done..day.batches.len();
        if day.floor.has_formula() {
            return (rest, Vec::new());
        }
        let has_room = |places: &Vec<usize>| {
            cells += places.len().pow(2);
            cells - places.len().pow(2) < CELLS_AT_ONCE
        };
        let lists = Vec::from_iter(rest.map(|batch| self.places(batch)).take_while(has_room));
        (self.done..self.done + lists.len(), lists)
    }

    /// Makes the first drafts final, as far as they stand.
    fn commit(&mut self) {
        while let Some(Draft::Made { demands, route, .. }) = self.drafts.front_mut() {
            let batch = &self.day.batches[self.done];
            let (current, mut shortfalls) = self.ledger.request(batch);
            if current != *demands {
                return;
            }
            let route = match std::mem::replace(route, Ok(None)) {
                Ok(route) => route,
                Err(error) => return self.failure = Some(error),
            };
            for pick in route.iter().flat_map(|route| &route.picks) {
                self.ledger.draw(pick.bin, batch.lines[pick.line].product, pick.pieces);
            }
            let lines = current.iter().flat_map(|demand| &demand.lines).filter(|_| route.is_none());
            shortfalls.extend(lines.map(|&(line, pieces)| Shortfall {
                line,
                pieces,
                cause: Cause::NoWalk,
            }));
            shortfalls.sort_by_key(|shortfall| shortfall.line);
            self.shortfalls.extend(shortfalls.into_iter().map(|it| (self.done, it)));
            self.routes.extend(route);
            self.drafts.pop_front();
            self.done += 1;
        }
    }

    /// Takes on the first batch before `end` that has no draft, or one that no longer stands.
    fn claim(&mut self, end: usize) -> Option<(usize, Vec<Demand>)> {
        for (offset, batch) in (self.done..end).enumerate() {
            let current = || self.ledger.request(&self.day.batches[batch]).0;
            match self.drafts.get_mut(offset) {
                Some(Draft::Made { demands, checked_at, .. }) if *checked_at < self.done => {
                    let current = current();
                    if current != *demands {
                        self.drafts[offset] = Draft::InProgress;
                        return Some((batch, current));
                    }
                    *checked_at = self.done;
                }
                Some(_) => {}
                None => {
                    let current = current();
                    self.drafts.push_back(Draft::InProgress);
                    return Some((batch, current));
                }
            }
        }
        None
    }
}

/// The threads' work on some batches whose matrices are ready.
struct Shift<'s, 'a> {
    router: &'s Router<'s>,
    batches: Range<usize>,
    distances: Vec<Distances>,
    ahead: usize,
    state: Mutex<State<'a>>,
    changed: Condvar,
}

impl Shift<'_, '_> {
    fn work(&self) {
        // The others must not wait for ever on a thread that has panicked.
        let _guard = scopeguard::guard_on_unwind((), |()| {
            self.state.lock().failure = Some(PlanError::Stopped);
            self.changed.notify_all();
        });
        let (mut state, none) = (self.state.lock(), Distances::default());
        while state.done < self.batches.end && state.failure.is_none() {
            let (checked_at, end) = (state.done, self.batches.end.min(state.done + self.ahead));
            let Some((batch, demands)) = state.claim(end) else {
                self.changed.wait(&mut state);
                continue;
            };
            let distances = self.distances.get(batch - self.batches.start).unwrap_or(&none);
            let route = MutexGuard::unlocked(&mut state, || match demands.is_empty() {
                true => Ok(None),
                false => self.router.route(batch, &demands, distances),
            });
            let offset = batch - state.done;
            state.drafts[offset] = Draft::Made { demands, route, checked_at };
            if state.failure.is_none() {
                state.commit();
            }
            self.router.observer.planned(state.done);
            self.changed.notify_all();
        }
    }
}
