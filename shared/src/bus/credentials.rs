//! The ways to log in to NATS, and the certificates of TLS.

use std::fmt::Display;
use std::path::{Path, PathBuf};

use async_nats::ConnectOptions;
use async_nats::rustls::crypto::ring::sign::any_supported_type;
use async_nats::rustls::pki_types::pem::PemObject;
use async_nats::rustls::pki_types::{CertificateDer, PrivateKeyDer};
use async_nats::rustls::sign::CertifiedKey;
use nkeys::{KeyPair, KeyPairType};
use percent_encoding::percent_decode_str;

use super::BusError;
use crate::tls::{certificates, unsupported_kind};

/// The files that a NATS server may call for. Any of the first three makes TLS required.
#[derive(Clone, Default)]
pub struct NatsFiles {
    /// The authority that signed the server's certificate, in PEM.
    pub authority: Option<PathBuf>,
    /// The client's certificate, in PEM.
    pub certificate: Option<PathBuf>,
    /// That certificate's private key, in PEM.
    pub key: Option<PathBuf>,
    /// A `.creds` file: a user's JWT and seed.
    pub creds: Option<PathBuf>,
    /// The seed of a user's NKey.
    pub nkey: Option<PathBuf>,
}

impl NatsFiles {
    /// Reads every file now, because the client library names neither a bad file nor its fault.
    pub(super) fn options(&self, login: Option<&str>) -> Result<ConnectOptions, BusError> {
        let mut options = match (&self.creds, &self.nkey) {
            (Some(_), Some(_)) => return Err(invalid("give --creds or --nkey, but not both")),
            (Some(path), None) => read("--creds", path, creds)?,
            (None, Some(path)) => ConnectOptions::with_nkey(read("--nkey", path, seed)?),
            (None, None) => ConnectOptions::new(),
        };
        let decoded = |text| percent_decode_str(text).decode_utf8_lossy().into_owned();
        if let Some(login) = login {
            options = match login.split_once(':').unwrap_or((login, "")) {
                (token, "") => options.token(decoded(token)),
                (user, password) => options.user_and_password(decoded(user), decoded(password)),
            };
        }
        if let Some(path) = &self.authority {
            read("--nats-ca", path, certificates)?;
            options = options.add_root_certificates(path.clone()).require_tls(true);
        }
        match (&self.certificate, &self.key) {
            (Some(certificate), Some(key)) => {
                let chain = read("--tlscert", certificate, certificates)?;
                read("--tlskey", key, |bytes| matching_key(bytes, chain))?;
                Ok(options.add_client_certificate(certificate.into(), key.into()).require_tls(true))
            }
            (None, None) => Ok(options),
            _ => Err(invalid("a client certificate needs both --tlscert and --tlskey")),
        }
    }
}

fn invalid(cause: &str) -> BusError {
    BusError::InvalidCredentials(cause.into())
}

/// No error quotes what a file holds, nor a secret that was given in place of its file.
fn read<T>(
    flag: &str,
    path: &Path,
    parse: impl FnOnce(&[u8]) -> Result<T, &'static str>,
) -> Result<T, BusError> {
    let name = path.to_string_lossy();
    if name.contains("-----BEGIN") || KeyPair::from_seed(name.trim()).is_ok() {
        return Err(invalid(&format!("{flag} takes the name of a file, and not what it holds")));
    }
    let fault = |cause: &dyn Display| invalid(&format!("{flag} {name}: {cause}"));
    parse(&std::fs::read(path).map_err(|cause| fault(&cause))?).map_err(|cause| fault(&cause))
}

fn creds(bytes: &[u8]) -> Result<ConnectOptions, &'static str> {
    ConnectOptions::with_credentials(&(String::from_utf8_lossy(bytes) + "\n"))
        .map_err(|_| "it is not a .creds file, with a user's JWT and seed")
}

/// The seed stands on a line of its own, perhaps among comments.
fn seed(bytes: &[u8]) -> Result<String, &'static str> {
    let is_seed = |line: &&str| {
        KeyPair::from_seed(line).is_ok_and(|key| key.key_pair_type() == KeyPairType::User)
    };
    let seed = String::from_utf8_lossy(bytes).lines().map(str::trim).find(is_seed).map(Into::into);
    seed.ok_or("it holds no seed of a user's NKey, which starts with SU")
}

fn matching_key(bytes: &[u8], chain: Vec<CertificateDer<'static>>) -> Result<(), &'static str> {
    let key = PrivateKeyDer::from_pem_slice(bytes)
        .map_err(|_| "it holds no private key in PEM, or only one with a passphrase")?;
    let key = any_supported_type(&key).map_err(|_| "TLS does not take a key of its kind")?;
    CertifiedKey::new(chain, key).keys_match().map_err(|error| {
        unsupported_kind(&error.to_string()).unwrap_or("it is not the key of the --tlscert")
    })
}
