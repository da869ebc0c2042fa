//! `ftsp doctor`: what a campaign needs, and whether it is here. It only looks.

mod machine;
mod servers;

use anyhow::{Result, ensure};

use crate::environment::Environment;
use crate::output;
use crate::private::Server;

#[derive(clap::Args)]
#[command(after_help = "Examples:\n  \
    ftsp doctor\n  \
    NATS_URL=nats://ftsp:PASSWORD@bus ftsp doctor --worker")]
pub struct Doctor {
    /// Check only what `ftsp worker` needs
    #[arg(long)]
    worker: bool,
}

/// What a check that did not fail has to say.
enum Finding {
    Fine(String),
    /// Only some uses need what is lacking.
    Warning(String),
}

impl Doctor {
    pub async fn run(self, environment: &Environment) -> Result<()> {
        let findings = self.examine(environment).await;
        let printed = findings.iter().try_for_each(|(subject, finding)| {
            let (verdict, text) = match finding {
                Ok(Finding::Fine(text)) => ("ok", text.clone()),
                Ok(Finding::Warning(text)) => ("warning", text.clone()),
                Err(error) => ("problem", format!("{error:#}")),
            };
            output::print(format!("{verdict:9}{subject:13}{}", output::escape(&text)))
        });
        let problems = findings.iter().filter(|(_, finding)| finding.is_err());
        let problems = Vec::from_iter(problems.map(|(subject, _)| *subject));
        ensure!(problems.is_empty(), "not ready: {}", problems.join(", "));
        Ok(printed?)
    }

    async fn examine(&self, environment: &Environment) -> Vec<(&str, Result<Finding>)> {
        let servers = [("Postgres", Server::Postgres), ("NATS", Server::Nats)];
        let servers = if self.worker { &servers[1..] } else { &servers };
        let mut findings = vec![
            ("ftsp", Ok(Finding::Fine(ftsp_worker::build()))),
            ("cores", Ok(Finding::Fine(ftsp_worker::available_cores().to_string()))),
        ];
        if servers.iter().any(|&(_, server)| environment.given_url(server).is_none()) {
            findings.push(("data folder", machine::data_folder(environment)));
        }
        for &(subject, server) in servers {
            let finding = match (server, environment.given_url(server)) {
                (_, None) => machine::private_server(environment, server),
                (Server::Postgres, Some(url)) => servers::postgres(url).await,
                (Server::Nats, Some(_)) => servers::nats(environment).await,
            };
            findings.push((subject, finding));
        }
        if !self.worker {
            findings.push(("TSPLIB", machine::tsplib(environment)));
        }
        findings
    }
}
