//! The user's own Postgres and NATS.

use anyhow::{Result, anyhow, bail, ensure};
use ftsp_coordinator::{Database, Error, Inspection, Schema};
use ftsp_shared::Bus;
use ftsp_shared::codec::MAX_MESSAGE_BYTES;

use super::Finding;
use crate::environment::Environment;
use crate::private::Server;
use crate::version::Version;

/// What to do about a server that cannot be reached, or refuses the login.
const CONNECTION_REMEDY: &str = "check the URL, and that the server is up";

pub async fn postgres(url: &str) -> Result<Finding> {
    let Inspection { address, user, database, version, read_only, may_create, schema } =
        Database::inspect(url).await.map_err(|error| match error {
            Error::Unreachable(..) | Error::Refused(..) => anyhow!("{error}: {CONNECTION_REMEDY}"),
            other => other.into(),
        })?;
    let place = format!("{user}@{address}/{database}");
    let version = recent_version(Server::Postgres, &place, &version)?;
    ensure!(!read_only, "{place} is read-only: give the URL of a database that can be changed");
    let schema = match schema {
        Schema::Current => "with ftsp's schema",
        Schema::Behind if may_create => "to get ftsp's schema on first use",
        Schema::Behind => {
            bail!("{place} may not create ftsp's tables: make {user} the database's owner")
        }
        Schema::Foreign => bail!(
            "{place} has the schema of a later ftsp, or of another program: upgrade ftsp, or give \
             it a database of its own"
        ),
    };
    Ok(Finding::Fine(format!("{place}, {version}, {schema}")))
}

pub async fn nats(environment: &Environment) -> Result<Finding> {
    let bus = Bus::connect(&environment.nats_address()?).await;
    let server = bus.map_err(|error| anyhow!("{error}: {CONNECTION_REMEDY}"))?.inspect().await;
    let place = &server.address;
    let version = recent_version(Server::Nats, place, &server.version)?;
    ensure!(
        server.max_payload > MAX_MESSAGE_BYTES,
        "{place} takes only small messages: set its max_payload to 1MB"
    );
    if let Err(error) = server.jetstream {
        bail!("JetStream does not answer at {place}: enable it for this user's account ({error})");
    }
    Ok(Finding::Fine(format!("{place}, {version}, with JetStream")))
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
