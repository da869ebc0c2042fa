//! libpq's rules for TLS, so that a URL means here what it means to `psql`.
//!
//! On its own, sqlx checks the server's certificate only under `verify-ca` and `verify-full`, knows
//! no default root file, and reads its files so late that a missing one looks like an outage.

use std::fs;

use ftsp_shared::tls::certificates;
use sqlx::postgres::{PgConnectOptions, PgSslMode};
use url::Url;

/// libpq's root file when none is named, under the home folder.
const DEFAULT_ROOT: &str = ".postgresql/root.crt";

/// The value of `sslrootcert` that stands for the public authorities.
const PUBLIC_ROOTS: &str = "system";

/// A setting's keys in a URL, libpq's first and then sqlx's own, and its variable.
struct Setting(&'static [&'static str], &'static str);

const MODE: Setting = Setting(&["sslmode", "ssl-mode"], "PGSSLMODE");
const ROOT: Setting = Setting(&["sslrootcert", "ssl-root-cert", "ssl-ca"], "PGSSLROOTCERT");
const CERTIFICATE: Setting = Setting(&["sslcert", "ssl-cert"], "PGSSLCERT");
const KEY: Setting = Setting(&["sslkey", "ssl-key"], "PGSSLKEY");

/// The way to connect, and the one to try if the server refuses that. An error is the user's.
pub(super) fn ways(
    url: &Url,
    options: PgConnectOptions,
) -> Result<(PgConnectOptions, Option<PgConnectOptions>), String> {
    use PgSslMode::{Allow, Disable, Prefer, Require, VerifyCa, VerifyFull};
    let mode = MODE.value(url).map(|mode| mode.parse::<PgSslMode>()).transpose();
    let mode = mode.map_err(|_| "PGSSLMODE is not one of libpq's modes, such as verify-full")?;
    if matches!(mode, Some(Disable)) || is_local_socket(&options) {
        return Ok((options.ssl_mode(Disable), None));
    }
    let (certificate, key) = (CERTIFICATE.content(url)?, KEY.content(url)?);
    if certificate.is_some() != key.is_some() {
        return Err("a client certificate needs both sslcert and sslkey".into());
    }
    let is_public = ROOT.value(url).is_some_and(|root| root == PUBLIC_ROOTS);
    let root = if is_public { None } else { root(url)? };
    let (first, second) = match (mode, root.is_some()) {
        (None | Some(VerifyFull), _) if is_public => (VerifyFull, None),
        // Anyone can get a public authority's signature, so only the host's name proves anything.
        _ if is_public => return Err("sslrootcert=system needs sslmode=verify-full".into()),
        (Some(VerifyCa), false) => {
            return Err(format!("sslmode=verify-ca needs sslrootcert=FILE, or ~/{DEFAULT_ROOT}"));
        }
        (Some(Require), true) => (VerifyCa, None),
        (None | Some(Prefer), true) => (VerifyCa, Some(Disable)),
        (Some(Allow), has_root) => (Disable, Some(if has_root { VerifyCa } else { Require })),
        (mode, _) => (mode.unwrap_or_default(), None),
    };
    let options = options.ssl_root_cert_from_pem(root.unwrap_or_default());
    Ok((options.clone().ssl_mode(first), second.map(|mode| options.ssl_mode(mode))))
}

/// libpq never uses TLS on a Unix socket.
fn is_local_socket(options: &PgConnectOptions) -> bool {
    options.get_socket().is_some() || options.get_host().starts_with('/')
}

/// The root certificates that are named, or else those of the default file if there is one.
fn root(url: &Url) -> Result<Option<Vec<u8>>, String> {
    let default = dirs::home_dir().map(|home| home.join(DEFAULT_ROOT)).filter(|file| file.exists());
    let Some(source) = ROOT.value(url).or(default.map(|file| file.display().to_string())) else {
        return Ok(None);
    };
    let pem = ROOT.read(&source)?;
    certificates(&pem).map_err(|cause| ROOT.fault(&source, cause))?;
    Ok(Some(pem))
}

impl Setting {
    /// The URL overrides the variable, and an empty value is none.
    fn value(&self, url: &Url) -> Option<String> {
        let stated = url.query_pairs().filter(|(key, _)| self.0.contains(&&**key)).last();
        let value = stated.map(|(_, value)| value.into()).or_else(|| std::env::var(self.1).ok());
        value.filter(|value| !value.is_empty())
    }

    fn content(&self, url: &Url) -> Result<Option<Vec<u8>>, String> {
        self.value(url).map(|source| self.read(&source)).transpose()
    }

    fn read(&self, source: &str) -> Result<Vec<u8>, String> {
        if is_inline(source) {
            return Ok(source.into());
        }
        fs::read(source).map_err(|cause| self.fault(source, &cause.to_string()))
    }

    /// The error does not quote a key that was given in place of its file.
    fn fault(&self, source: &str, cause: &str) -> String {
        let file = if is_inline(source) { String::new() } else { format!(" {source}") };
        format!("Postgres's {}{file}: {cause}", self.0[0])
    }
}

/// sqlx lets a variable hold the PEM text itself.
fn is_inline(source: &str) -> bool {
    source.contains("-----BEGIN")
}
