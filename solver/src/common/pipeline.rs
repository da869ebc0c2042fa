//! Keeping every thread busy with a search's slow steps, which differ widely in length.
//!
//! There are no rounds to wait for. Whichever thread ends a task drives the search on, and a thread
//! with no task is free to help with the driver's [parallel loops](share).

use std::collections::BTreeMap;

use parking_lot::{Mutex, MutexGuard};
use rayon::ScopeFifo;

/// The sequential part of a search. Only one thread at a time is in it.
pub trait Driver<'a>: Send {
    type Outcome: Send;

    fn begin(&mut self) -> Next<'a, Self::Outcome>;

    fn end(&mut self, outcome: Self::Outcome);
}

/// What a driver gives a thread that wants work.
pub enum Next<'a, Outcome> {
    Task(Task<'a, Outcome>),
    /// The driver has made a step of its own, and should be asked again.
    Soon,
    /// The driver has nothing until a task ends. With none left to end, the search is over.
    Nothing,
}

/// How far a driver runs ahead of its tasks.
pub struct Pace {
    /// Tasks begun ahead of need.
    pub reserve: usize,
    /// The most threads that its tasks could keep busy. Further threads do not lengthen a task's
    /// lag.
    pub width: usize,
    /// Whether the order of the calls to the driver must not depend on timing.
    pub repeatable: bool,
}

/// A slow step.
pub struct Task<'a, Outcome> {
    lag: usize,
    work: Box<dyn FnOnce() -> Outcome + Send + 'a>,
}

impl<'a, Outcome> Task<'a, Outcome> {
    /// A task with a `lag`, which matters only in a repeatable run. There the driver gets the
    /// outcome exactly when `lag` more tasks for each thread have begun. Too short a lag makes
    /// threads wait, and too long a lag makes the driver work from old results.
    pub fn new(lag: usize, work: impl FnOnce() -> Outcome + Send + 'a) -> Self {
        Self { lag, work: Box::new(work) }
    }
}

/// Runs `driver`'s tasks on the current rayon pool.
pub fn drive<'a>(driver: &mut impl Driver<'a>, Pace { reserve, width, repeatable }: Pace) {
    let threads = rayon::current_num_threads();
    let pipeline = Pipeline {
        repeatable,
        // There are at least two lanes, so that one thread and two do the same work and can be
        // compared.
        lanes: threads.min(width).max(2),
        most_unfinished: threads + reserve,
        state: Mutex::new(State {
            driver: Some(driver),
            driving: None,
            stolen: Vec::new(),
            begun: 0,
            unfinished: 0,
            starved: false,
            panicked: false,
            outcomes: BTreeMap::new(),
        }),
    };
    rayon::scope_fifo(|scope| pipeline.feed(scope));
}

/// A parallel loop for a driver, with some state for each thread that takes part.
///
/// A thread that waits in one of rayon's own loops may steal a task, and hold the loop up until
/// that ends. Here only the driver ever waits, and it puts back any task that it steals.
pub fn share<Item: Send, State>(
    items: impl Iterator<Item = Item> + Send,
    start: impl Fn() -> State + Sync,
    work: impl Fn(&mut State, Item) + Sync,
) {
    let items = Mutex::new(items);
    let take_part = || {
        let mut state = None;
        std::iter::from_fn(|| items.lock().next())
            .for_each(|item| work(state.get_or_insert_with(&start), item));
    };
    rayon::in_place_scope(|scope| {
        (1..rayon::current_num_threads()).for_each(|_| scope.spawn(|_| take_part()));
        take_part();
    });
}

struct Pipeline<'a, 'd, D, Outcome> {
    repeatable: bool,
    lanes: usize,
    most_unfinished: usize,
    state: Mutex<State<'a, 'd, D, Outcome>>,
}

/// The count of begun tasks at which a task is due, and the task's own number.
type Key = (usize, usize);

struct State<'a, 'd, D, Outcome> {
    /// The driver is taken out while a thread is in it.
    driver: Option<&'d mut D>,
    /// The thread that is in the driver. `stolen` holds the tasks that rayon has given it
    /// meanwhile.
    driving: Option<usize>,
    stolen: Vec<(Key, Task<'a, Outcome>)>,
    begun: usize,
    unfinished: usize,
    /// Whether the driver had no task to give, and none has ended since.
    starved: bool,
    panicked: bool,
    /// A place for each task that has not ended.
    outcomes: BTreeMap<Key, Option<Outcome>>,
}

impl<'a, 'd, D: Driver<'a>> Pipeline<'a, 'd, D, D::Outcome> {
    /// Ends and begins tasks until that must wait for a running one, whose thread then takes over.
    fn feed<'s>(&'s self, scope: &ScopeFifo<'s>)
    where
        'a: 's,
    {
        let mut state = self.state.lock();
        let Some(driver) = state.driver.take() else { return };
        state.driving = rayon::current_thread_index();
        loop {
            state.stolen.drain(..).for_each(|(key, task)| self.spawn(key, task, scope));
            if let Some(outcome) = self.next_outcome(&mut state) {
                state.starved = false;
                MutexGuard::unlocked(&mut state, || driver.end(outcome));
            } else if self.may_begin(&state) {
                match MutexGuard::unlocked(&mut state, || driver.begin()) {
                    Next::Task(task) => self.launch(task, &mut state, scope),
                    Next::Soon => {}
                    Next::Nothing => state.starved = true,
                }
            } else {
                (state.driver, state.driving) = (Some(driver), None);
                return;
            }
        }
    }

    fn next_outcome(&self, state: &mut State<D, D::Outcome>) -> Option<D::Outcome> {
        let eligible = if self.repeatable { usize::from(state.is_due()) } else { usize::MAX };
        let mut places = state.outcomes.iter().take(eligible);
        let (&key, _) = places.find(|(_, outcome)| outcome.is_some())?;
        state.outcomes.remove(&key).flatten()
    }

    fn may_begin(&self, state: &State<D, D::Outcome>) -> bool {
        let waits = state.starved || (self.repeatable && state.is_due());
        !waits && !state.panicked && state.unfinished < self.most_unfinished
    }

    fn launch<'s>(
        &'s self,
        task: Task<'a, D::Outcome>,
        state: &mut State<'a, '_, D, D::Outcome>,
        scope: &ScopeFifo<'s>,
    ) where
        'a: 's,
    {
        state.begun += 1;
        state.unfinished += 1;
        let key = (state.begun + task.lag * self.lanes, state.begun);
        state.outcomes.insert(key, None);
        self.spawn(key, task, scope);
    }

    fn spawn<'s>(&'s self, key: Key, task: Task<'a, D::Outcome>, scope: &ScopeFifo<'s>)
    where
        'a: 's,
    {
        scope.spawn_fifo(move |scope| {
            let mut state = self.state.lock();
            if state.driving == rayon::current_thread_index() {
                return state.stolen.push((key, task));
            }
            drop(state);
            let _guard = scopeguard::guard_on_unwind((), |()| self.state.lock().panicked = true);
            let outcome = (task.work)();
            let mut state = self.state.lock();
            state.outcomes.insert(key, Some(outcome));
            state.unfinished -= 1;
            drop(state);
            self.feed(scope);
        });
    }
}

impl<D, Outcome> State<'_, '_, D, Outcome> {
    /// Whether a repeatable run must end its first task before it begins another.
    fn is_due(&self) -> bool {
        self.starved || self.outcomes.keys().next().is_some_and(|&(due, _)| due <= self.begun)
    }
}

#[cfg(test)]
mod tests {
    use std::sync::mpsc;

    use super::*;

    /// Hands out its tasks in order, and notes `+n` when the n-th begins and `-n` when it ends.
    struct Script {
        tasks: Box<dyn Iterator<Item = Task<'static, i32>> + Send>,
        begun: i32,
        calls: Vec<i32>,
    }

    impl Driver<'static> for Script {
        type Outcome = i32;

        fn begin(&mut self) -> Next<'static, i32> {
            let Some(task) = self.tasks.next() else { return Next::Nothing };
            self.begun += 1;
            self.calls.push(self.begun);
            Next::Task(task)
        }

        fn end(&mut self, number: i32) {
            self.calls.push(-number);
        }
    }

    fn calls(
        tasks: impl Iterator<Item = Task<'static, i32>> + Send + 'static,
        threads: usize,
        repeatable: bool,
    ) -> Vec<i32> {
        let mut script = Script { tasks: Box::new(tasks), begun: 0, calls: Vec::new() };
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        pool.install(|| drive(&mut script, Pace { reserve: 0, width: 2, repeatable }));
        script.calls
    }

    #[test]
    fn a_repeatable_run_ends_each_task_after_its_lag() {
        for threads in [1, 2, 5].repeat(50) {
            let tasks = (1..=6).map(|n| Task::new(if n == 1 { 2 } else { 1 }, move || n));
            let expected = [1, 2, 3, 4, -2, 5, -1, -3, 6, -4, -5, -6];
            assert_eq!(calls(tasks, threads, true), expected);
        }
    }

    /// Each of its steps has a loop, and each of its tasks says whether it ran in the midst of one.
    struct Looper(usize);

    thread_local!(static IS_LOOPING: std::cell::Cell<bool> = const { std::cell::Cell::new(false) });

    impl Driver<'static> for Looper {
        type Outcome = bool;

        fn begin(&mut self) -> Next<'static, bool> {
            IS_LOOPING.set(true);
            share(0..8, || (), |(), _| std::thread::yield_now());
            IS_LOOPING.set(false);
            self.0 += 1;
            if self.0 > 2000 {
                Next::Nothing
            } else {
                Next::Task(Task::new(1, || IS_LOOPING.get()))
            }
        }

        fn end(&mut self, held_the_loop_up: bool) {
            assert!(!held_the_loop_up);
        }
    }

    #[test]
    fn a_driver_that_waits_for_its_loop_runs_no_task() {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(4).build().unwrap();
        pool.install(|| drive(&mut Looper(0), Pace { reserve: 6, width: 4, repeatable: false }));
    }

    #[test]
    #[should_panic = "the third task"]
    fn a_panic_ends_a_search_that_would_go_on_for_ever() {
        let work = |n| if n == 3 { panic!("the third task") } else { n };
        calls((1..).map(move |n| Task::new(1, move || work(n))), 2, false);
    }

    #[test]
    fn any_other_run_goes_on_past_a_slow_task() {
        let (last_is_running, wait) = mpsc::channel();
        let mut tasks = vec![Task::new(1, move || wait.recv().unwrap())];
        tasks.extend((2..20).map(|n| Task::new(1, move || n)));
        tasks.push(Task::new(1, move || last_is_running.send(1).map(|()| 20).unwrap()));
        let calls = calls(tasks.into_iter(), 2, false);
        assert_eq!(calls.len(), 40);
        assert!(calls[38..].contains(&-1), "{calls:?}");
    }
}
