//! The threads that have no node to work on. They take tasks from those that have one, or sleep.

use std::sync::OnceLock;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::time::Duration;

use parking_lot::{Condvar, Mutex};

/// A sleeping thread looks this often whether the run has ended, or the search front is owed time.
const LONGEST_SLEEP: Duration = Duration::from_millis(10);

/// Tasks go through the current rayon pool. No thread ever waits for one that has not begun.
#[derive(Default)]
pub struct IdleThreads {
    count: AtomicUsize,
    /// How often they have been woken.
    alarms: Mutex<u64>,
    alarm: Condvar,
}

impl IdleThreads {
    /// How many there are. Some may be in an episode of a heuristic.
    pub fn count(&self) -> usize {
        self.count.load(Relaxed)
    }

    pub fn set_count(&self, count: usize) {
        self.count.store(count, Relaxed);
    }

    /// Tells them that there is new work.
    pub fn wake(&self) {
        *self.alarms.lock() += 1;
        self.alarm.notify_all();
    }

    /// Calls `work`, which says whether it found any. If not, this sleeps until there may be some.
    pub fn work_or_sleep(&self, work: impl FnOnce() -> bool) {
        let before = *self.alarms.lock();
        if !work() {
            let mut alarms = self.alarms.lock();
            if *alarms == before {
                self.alarm.wait_for(&mut alarms, LONGEST_SLEEP);
            }
        }
    }

    /// Runs another thread's task, and returns whether there was one.
    pub fn run_a_task(&self) -> bool {
        self.count() > 0 && rayon::yield_now() == Some(rayon::Yield::Executed)
    }

    /// Runs `own` here, while up to `most` idle threads run `task`. Both should draw on the same
    /// work until it is used up, because a task that no thread has taken by then runs here.
    pub fn share(&self, most: usize, own: impl FnOnce(), task: impl Fn() + Sync) {
        match most.min(self.count()) {
            0 => own(),
            tasks => rayon::in_place_scope(|scope| {
                (0..tasks).for_each(|_| scope.spawn(|_| task()));
                self.wake();
                own();
            }),
        }
    }

    /// The results of `map` on blocks of `items`, in order. The blocks have the given `length`, or
    /// there is only one if no thread is idle.
    pub fn map_blocks<Item: Sync, Result: Send + Sync>(
        &self,
        items: &[Item],
        length: usize,
        map: impl Fn(&[Item]) -> Result + Sync,
    ) -> Vec<Result> {
        if self.count() == 0 || items.len() <= length {
            return vec![map(items)];
        }
        let blocks = Vec::from_iter(items.chunks(length).map(|block| (block, OnceLock::new())));
        let next = AtomicUsize::new(0);
        let work = || {
            while let Some((block, result)) = blocks.get(next.fetch_add(1, Relaxed)) {
                result.get_or_init(|| map(block));
            }
        };
        self.share(blocks.len() - 1, work, work);
        blocks.into_iter().filter_map(|(_, result)| result.into_inner()).collect()
    }
}

/// Lists that [`IdleThreads::map_blocks`] has made, as one. The first is not copied.
pub fn joined<Item>(blocks: Vec<Vec<Item>>) -> Vec<Item> {
    let append = |mut all: Vec<Item>, mut block| {
        all.append(&mut block);
        all
    };
    blocks.into_iter().reduce(append).unwrap_or_default()
}

#[cfg(test)]
mod tests {
    use std::sync::Barrier;
    use std::sync::atomic::AtomicBool;

    use super::*;

    #[test]
    fn blocks_run_side_by_side_and_come_back_in_order() {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(3).build().unwrap();
        let (idle, is_done) = (IdleThreads::default(), AtomicBool::new(false));
        let (items, all_three) = (Vec::from_iter(0..12), Barrier::new(3));
        idle.set_count(2);
        let results = pool.broadcast(|thread| {
            while thread.index() > 0 && !is_done.load(Relaxed) {
                idle.work_or_sleep(|| idle.run_a_task());
            }
            (thread.index() == 0).then(|| {
                let firsts = idle.map_blocks(&items, 2, |block| (all_three.wait(), block[0]).1);
                is_done.store(true, Relaxed);
                firsts
            })
        });
        assert_eq!(results[0], Some(vec![0, 2, 4, 6, 8, 10]));
    }

    #[test]
    fn blocks_that_no_idle_thread_takes_are_done_by_their_owner() {
        let (pool, idle) = (rayon::ThreadPoolBuilder::new().num_threads(1), IdleThreads::default());
        idle.set_count(5);
        let lengths = || idle.map_blocks(&[0; 7], 3, <[i32]>::len);
        assert_eq!(pool.build().unwrap().install(lengths), [3, 3, 1]);
    }
}
