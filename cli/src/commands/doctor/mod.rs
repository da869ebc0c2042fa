//! `ftsp doctor`: what a campaign needs, and whether it is here. It only looks.

mod machine;
mod nats;
mod postgres;

use anyhow::{Result, ensure};

use crate::arguments::BUILD;
use crate::environment::Environment;
use crate::output;
use crate::private::Server;
use crate::version::Version;

#[derive(clap::Args)]
#[command(after_help = "Examples:\n  \
    ftsp doctor\n  \
    NATS_URL=nats://ftsp:PASSWORD@bus ftsp doctor --worker")]
pub struct Doctor {
    /// Check only what `ftsp worker` needs
    #[arg(long)]
    worker: bool,
}

/// What to do about a server of the user's that cannot be reached, or refuses the login.
const CONNECTION_REMEDY: &str = "check the URL, and that the server is up";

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
            ("ftsp", Ok(Finding::Fine(BUILD.clone()))),
            ("cores", Ok(Finding::Fine(ftsp_worker::available_cores().to_string()))),
        ];
        if servers.iter().any(|&(_, server)| environment.given_url(server).is_none()) {
            findings.push(("data folder", machine::data_folder(environment)));
        }
        for &(subject, server) in servers {
            let finding = match (server, environment.given_url(server)) {
                (_, None) => machine::private_server(environment, server),
                (Server::Postgres, Some(url)) => postgres::examine(url).await,
                (Server::Nats, Some(_)) => nats::examine(environment).await,
            };
            findings.push((subject, finding));
        }
        if !self.worker {
            findings.push(("TSPLIB", machine::tsplib(environment)));
        }
        findings
    }
}

/// The version that the server at `place` states, unless it is too old.
fn recent_version(server: Server, place: &str, stated: &str) -> Result<String> {
    let (version, oldest) = (Version::in_text(stated), server.oldest_version());
    let Some(version) = version else { return Ok("of unknown version".into()) };
    ensure!(version >= oldest, "{place} is version {version}: upgrade it to {oldest} or later");
    Ok(format!("version {version}"))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_server_older_than_the_oldest_that_works_is_a_problem() {
        assert_eq!(recent_version(Server::Postgres, "db", "14.0").unwrap(), "version 14.0");
        assert_eq!(recent_version(Server::Nats, "bus", "2.10.1").unwrap(), "version 2.10.1");
        let problem =
            |server, stated| recent_version(server, "it", stated).unwrap_err().to_string();
        assert_eq!(
            problem(Server::Postgres, "13.9"),
            "it is version 13.9: upgrade it to 14 or later"
        );
        assert_eq!(
            problem(Server::Nats, "2.8.4"),
            "it is version 2.8.4: upgrade it to 2.9 or later"
        );
    }
}
