//! `ftsp coordinator`.

use anyhow::Result;

use crate::arguments::BUILD;
use crate::environment::Environment;
use crate::http::Http;
use crate::service::{database_once_up, nats_once_up, stop_on_signal};

#[derive(clap::Args)]
#[command(after_help = "Example:\n  \
    DATABASE_URL=postgres://ftsp:PASSWORD@db/ftsp NATS_URL=nats://ftsp:PASSWORD@bus ftsp coordinator")]
pub struct Coordinator {
    #[command(flatten)]
    http: Http,
}

impl Coordinator {
    pub async fn run(self, environment: &Environment) -> Result<()> {
        let port = self.http.bind().await?;
        let (url, address) = (environment.database_url()?, environment.nats_address()?);
        let stop = stop_on_signal()?;
        let connect =
            async { anyhow::Ok((database_once_up(&url).await?, nats_once_up(&address).await?)) };
        if let Some((database, bus)) = stop.run_until_cancelled(connect).await.transpose()? {
            port.serve(&database, &bus);
            ftsp_coordinator::coordinate(&database, &bus, &BUILD, &stop).await;
        }
        Ok(())
    }
}
