//! The user's own Postgres and NATS.

use anyhow::{Result, anyhow, bail, ensure};
use ftsp_coordinator::{Database, Error, Inspection, Schema};
use ftsp_shared::codec::MAX_MESSAGE_BYTES;
use ftsp_shared::{Bus, BusError, NatsAddress, REPLICAS};

use super::Finding;
use crate::environment::Environment;
use crate::private::Server;
use crate::version::Version;

/// What to do about a server that cannot be reached, or refuses the login.
const CONNECTION_REMEDY: &str = "check the URL, and that the server is up";

/// NATS does not say which kind of login it wants.
const LOGIN_REMEDY: &str = "check the login (in the URL, --creds or --nkey) and the certificates \
                            (--nats-ca, --tlscert and --tlskey)";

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
    let address = environment.nats_address()?;
    let bus = Bus::connect(&address).await.map_err(|error| match error {
        BusError::Unreachable(..) => anyhow!("{error}: {CONNECTION_REMEDY}"),
        BusError::Refused(..) => anyhow!("{error}: {LOGIN_REMEDY}"),
        other => other.into(),
    })?;
    let server = bus.inspect().await;
    let place = &server.address;
    let version = recent_version(Server::Nats, place, &server.version)?;
    ensure!(
        server.max_payload > MAX_MESSAGE_BYTES,
        "{place} takes only small messages: set its max_payload to 1MB"
    );
    let copies = server.copies.map_err(|error| {
        let quorum = server.cluster.as_ref().map_or("", |_| ", and have most of its cluster up");
        anyhow!(
            "JetStream does not answer at {place}: enable it for this user's account{quorum} ({error})"
        )
    })?;
    let mut text = format!("{place}, {version}, with JetStream");
    let mut doubts = unusable_servers(&address).await?;
    if let Some(cluster) = server.cluster {
        text += &format!(", in the cluster {cluster}");
        let too_few = copies.filter(|&copies| copies < REPLICAS);
        doubts
            .extend(too_few.map(|copies| format!("{copies} of {REPLICAS} copies are up to date")));
    }
    if doubts.is_empty() {
        return Ok(Finding::Fine(text));
    }
    Ok(Finding::Warning(format!("{text}, but {}", doubts.join("; "))))
}

/// What is wrong with the servers of a list, which shows only when the others are down.
async fn unusable_servers(address: &NatsAddress) -> Result<Vec<String>> {
    let (servers, mut faults) = (address.each_server()?, Vec::new());
    for server in servers.iter().filter(|_| servers.len() > 1) {
        faults.extend(Bus::connect(server).await.err().map(|error| error.to_string()));
    }
    Ok(faults)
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
