//! A sandbox whose commands are given the URLs of a Postgres and a NATS, as on a cluster.

use std::ops::Deref;

use ftsp_coordinator::Database;

use super::servers::Postgres;
use super::{Nats, Process, Run, Sandbox, block_on, wait_until};

pub struct Cluster {
    database: Database,
    pub nats: Nats,
    pub postgres: Postgres,
    pub sandbox: Sandbox,
}

impl Deref for Cluster {
    type Target = Sandbox;

    fn deref(&self) -> &Sandbox {
        &self.sandbox
    }
}

impl Cluster {
    pub fn new() -> Self {
        let mut sandbox = Sandbox::new();
        let (postgres, nats) = (Postgres::new(&sandbox), Nats::new(sandbox.path("nats"), ""));
        sandbox.variables.push(("DATABASE_URL", postgres.url.clone()));
        sandbox.variables.push(("NATS_URL", format!("nats://127.0.0.1:{}", nats.port)));
        Self {
            database: block_on(Database::connect(&postgres.url)).unwrap(),
            nats,
            postgres,
            sandbox,
        }
    }

    pub fn coordinator(&self) -> Process {
        let coordinator = self.start(&["coordinator"]);
        coordinator.wait_for_log("in charge");
        coordinator
    }

    pub fn worker(&self, threads: u16) -> Process {
        self.start(&["worker", "--threads", &threads.to_string(), "--checkpoint-interval", "1"])
    }

    #[track_caller]
    pub fn submit(&self, campaign: &str) -> String {
        self.write("campaign.toml", campaign);
        self.campaign("submit", "campaign.toml")
    }

    #[track_caller]
    pub fn campaign(&self, action: &str, name: &str) -> String {
        self.ftsp(&["campaign", action, name]).ok()
    }

    /// A statement's rows, a line each, with `|` between their values.
    #[track_caller]
    pub fn sql(&self, statement: &str) -> String {
        self.try_sql(statement).unwrap()
    }

    pub fn try_sql(&self, statement: &str) -> Result<String, String> {
        let table = block_on(self.database.query(statement, true)).map_err(|e| e.to_string())?;
        let line = |row: Vec<Option<String>>| {
            Vec::from_iter(row.into_iter().map(Option::unwrap_or_default)).join("|")
        };
        Ok(Vec::from_iter(table.rows.into_iter().map(line)).join("\n"))
    }

    /// Waits until a query gives these rows.
    #[track_caller]
    pub fn wait_for(&self, query: &str, rows: &str) {
        let mut last = Err(String::new());
        wait_until(&format!("{rows:?} from {query}"), || {
            let found = self.try_sql(query);
            if found != last {
                eprintln!("{query}: {found:?}");
                last = found;
            }
            last.as_deref() == Ok(rows)
        });
    }

    /// Waits until the only job runs, and has reported a tour.
    #[track_caller]
    pub fn wait_for_a_tour(&self) {
        self.wait_for("SELECT DISTINCT state, cost > 0 FROM jobs, records", "running|t");
    }
}
