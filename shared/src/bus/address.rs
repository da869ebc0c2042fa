//! Where NATS is: a list of servers, and the login that their URLs may hold.

use async_nats::ServerAddr;

use super::{BusError, NatsFiles};

/// Where NATS is, and how to get in. It has no `Debug`, because the URL may hold a password.
#[derive(Clone)]
pub struct NatsAddress {
    /// `nats://` or `tls://`, then `USER:PASSWORD@` or `TOKEN@` if needed, then the host and port.
    /// Commas separate the servers of a cluster.
    pub url: String,
    /// The certificates and keys.
    pub files: NatsFiles,
}

impl From<String> for NatsAddress {
    fn from(url: String) -> Self {
        Self { url, files: NatsFiles::default() }
    }
}

/// A list of URLs, taken apart.
pub(super) struct Servers {
    /// They hold no login, because the client library logs them.
    pub addresses: Vec<ServerAddr>,
    /// `USER:PASSWORD` or `TOKEN`, percent-encoded.
    pub login: Option<String>,
}

impl NatsAddress {
    /// An address for each server of the list.
    pub fn each_server(&self) -> Result<Vec<Self>, BusError> {
        let Servers { addresses, login } = Servers::read(&self.url)?;
        // One `tls://` holds for the whole list.
        let scheme = if addresses.iter().any(ServerAddr::tls_required) { "tls" } else { "nats" };
        let login = login.map_or(String::new(), |login| format!("{login}@"));
        let url = |address| format!("{scheme}://{login}{}", place(address));
        Ok(addresses.iter().map(|address| Self { url: url(address), ..self.clone() }).collect())
    }
}

impl Servers {
    pub fn read(list: &str) -> Result<Self, BusError> {
        let mut servers = Self { addresses: Vec::new(), login: None };
        for (index, text) in list.split(',').map(str::trim).enumerate() {
            if text.is_empty() {
                continue;
            }
            // This is the rest of a password with a bare comma, whose start would be shown as a port.
            if index > 0 && text.contains('@') && !text.contains("://") {
                return Err(BusError::InvalidUrl);
            }
            let address = text.parse().ok().filter(is_usable).ok_or(BusError::InvalidUrl)?;
            if let Some(login) = login(&address)
                && *servers.login.get_or_insert_with(|| login.clone()) != login
            {
                let cause = "the servers in the NATS URL have different logins: give one for all";
                return Err(BusError::InvalidCredentials(cause.into()));
            }
            let bare = format!("{}://{}", address.scheme(), place(&address));
            servers.addresses.push(bare.parse().or(Err(BusError::InvalidUrl))?);
        }
        if servers.addresses.is_empty() { Err(BusError::InvalidUrl) } else { Ok(servers) }
    }

    /// The hosts and ports, for messages.
    pub fn places(&self) -> String {
        Vec::from_iter(self.addresses.iter().map(place)).join(",")
    }
}

fn login(address: &ServerAddr) -> Option<String> {
    let user = address.username()?;
    Some(address.password().map_or(user.into(), |password| format!("{user}:{password}")))
}

/// A bare `/`, `?` or `#` in a password ends the host early, and leaves the `@` behind it.
fn is_usable(address: &ServerAddr) -> bool {
    let is_cut_early = address.as_url_str().matches('@').count() > login(address).iter().len();
    !address.host().is_empty() && !address.is_websocket() && !is_cut_early
}

fn place(address: &ServerAddr) -> String {
    match (address.host(), address.port()) {
        (host, port) if host.contains(':') => format!("[{host}]:{port}"),
        (host, port) => format!("{host}:{port}"),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_list_is_read_with_or_without_schemes_and_a_password_is_never_taken_for_a_server() {
        for (list, places, login) in [
            ("bus", "bus:4222", None),
            ("a:1, b ,[::1]:3,", "a:1,b:4222,[::1]:3", None),
            ("nats://u:p@a:1, nats://u:p@b:2", "a:1,b:2", Some("u:p")),
            ("tls://a,tls://token@b,c", "a:4222,b:4222,c:4222", Some("token")),
            ("nats://u:12%2Cx@y@a/", "a:4222", Some("u:12%2Cx%40y")),
        ] {
            let servers = Servers::read(list).unwrap();
            assert_eq!((&*servers.places(), servers.login.as_deref()), (places, login));
        }
    }

    #[test]
    fn a_bad_list_is_refused_and_not_quoted() {
        let malformed =
            [",", "nats://u:secret@", "a,http://b", "ws://a", "a:secret", "nats://secret@[a"];
        let not_encoded = ["nats://u:12,x@a", "nats://u:12/x@a", "nats://u:12?x@a", "u:p@q#x@a"];
        for list in malformed.into_iter().chain(not_encoded) {
            assert!(matches!(Servers::read(list), Err(BusError::InvalidUrl)), "{list}");
        }
        let error = Servers::read("nats://u:secret@a,nats://u:other@b").err().unwrap().to_string();
        assert!(error.contains("different logins") && !error.contains("secret"));
    }

    #[test]
    fn each_server_keeps_the_list_s_login_and_tls() {
        let servers = NatsAddress::from("nats://a,tls://u:p@b".to_string()).each_server().unwrap();
        let urls = Vec::from_iter(servers.iter().map(|server| &server.url));
        assert_eq!(urls, ["tls://u:p@a:4222", "tls://u:p@b:4222"]);
    }
}
