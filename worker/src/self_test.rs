//! A small job that any sound machine can do. It tells a fault of the machine from a fault of a
//! job, and lets a sick worker probe its way back without wasting an attempt.

use std::sync::Arc;
use std::time::Duration;

use ftsp_model::{Costs, Family, Instance, Method, Metric, Settings};
use ftsp_shared::{Ending, Job, Ticket, blob};
use tokio::sync::mpsc;

use crate::context::Context;
use crate::outbox::Outbox;
use crate::supervision::{Input, supervise};

/// Long enough to meet whatever kills every process, and short beside the start of a worker.
const SECONDS: f64 = 0.2;

/// The pause between the tests of a sick worker.
const INTERVAL: Duration = Duration::from_secs(2);

const FAMILIES: usize = 10;
const FAMILY_SIZE: usize = 4;

/// Runs the test on a core that the caller keeps free, and records the verdict.
pub(crate) async fn examine(context: &Context) {
    // Only a new process shows that one can be started.
    context.spare_processes.lock().clear();
    let fault = match input(context) {
        Ok(input) => {
            let (_coordinator, orders) = mpsc::unbounded_channel();
            match supervise(context, input, orders, &Outbox::default()).await.1 {
                Ending::Finished(_) => None,
                Ending::Failed(_, reason) => Some(reason),
                Ending::HandedBack | Ending::HandedOver(..) => return,
            }
        }
        Err(error) => Some(error.to_string()),
    };
    context.health.set_fault(fault.map(|reason| format!("in its self-test, {reason}")));
}

pub(crate) async fn repeat_while_sick(context: &Context) {
    loop {
        tokio::time::sleep(INTERVAL).await;
        if context.health.is_sick()
            && let Ok(core) = context.free_cores.acquire().await
        {
            examine(context).await;
            drop(core);
            context.wake_intake.notify_one();
        }
    }
}

fn input(context: &Context) -> Result<Input, Box<dyn std::error::Error + Send + Sync>> {
    let scattered = |node: usize| [(node * 37 % 101) as f64, (node * node % 89) as f64, 0.0];
    let points = (0..=FAMILIES * FAMILY_SIZE).map(scattered).collect();
    let families = Family::consecutive([(FAMILY_SIZE, FAMILY_SIZE / 2); FAMILIES]);
    let instance = Instance::new(Costs::Points(Metric::Euclidean, points), families)?;
    let mut settings = Settings::default();
    (settings.method, settings.time_limit, settings.threads) = (Method::Lns, SECONDS, 1);
    let job = Job {
        group: None,
        ticket: Ticket(0),
        instance: String::new(),
        settings,
        memory_limit: None,
        share_bounds: false,
        proof: false,
        checkpoint: None,
        coordinates: None,
        program_version: None,
    };
    Ok(Input::new(context, job, Arc::new(blob::encode(&instance)?)))
}
