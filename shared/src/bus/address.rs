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
pub(super) struct Servers<'a> {
    /// They hold no login, because the client library logs them.
    pub addresses: Vec<ServerAddr>,
    /// `USER:PASSWORD` or `TOKEN`, percent-encoded.
    pub login: Option<&'a str>,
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

impl<'a> Servers<'a> {
    pub fn read(list: &'a str) -> Result<Self, BusError> {
        let mut servers = Self { addresses: Vec::new(), login: None };
        for url in urls(list) {
            let (scheme, rest) = split_scheme(url).unwrap_or(("nats", url));
            let (login, hosts) = rest.rsplit_once('@').unwrap_or(("", rest));
            if !login.is_empty() && *servers.login.get_or_insert(login) != login {
                let cause = "the servers in the NATS URL have different logins: give one for all";
                return Err(BusError::InvalidCredentials(cause.into()));
            }
            for host in hosts.split(',').map(str::trim).filter(|host| !host.is_empty()) {
                let address = format!("{scheme}://{host}").parse().ok().filter(is_usable);
                servers.addresses.push(address.ok_or(BusError::InvalidUrl)?);
            }
        }
        if servers.addresses.is_empty() { Err(BusError::InvalidUrl) } else { Ok(servers) }
    }

    /// The hosts and ports, for messages.
    pub fn places(&self) -> String {
        Vec::from_iter(self.addresses.iter().map(place)).join(",")
    }
}

/// Cuts a list at the commas that a scheme follows. Any other comma may be part of a password.
fn urls(list: &str) -> Vec<&str> {
    let (mut urls, mut start) = (Vec::new(), 0);
    for (comma, _) in list.match_indices(',') {
        if split_scheme(list[comma + 1..].trim_start()).is_some() {
            urls.push(list[start..comma].trim());
            start = comma + 1;
        }
    }
    urls.push(list[start..].trim());
    urls
}

fn split_scheme(url: &str) -> Option<(&str, &str)> {
    url.split_once("://").filter(|(scheme, _)| scheme.bytes().all(|b| b.is_ascii_alphabetic()))
}

fn is_usable(address: &ServerAddr) -> bool {
    !address.host().is_empty() && !address.is_websocket()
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
            ("nats://u:12,x@y/z@a", "a:4222", Some("u:12,x@y/z")),
        ] {
            let servers = Servers::read(list).unwrap();
            assert_eq!((&*servers.places(), servers.login), (places, login));
        }
    }

    #[test]
    fn a_bad_list_is_refused_and_not_quoted() {
        for list in
            [",", "nats://u:secret@", "a,http://b", "ws://a", "a:secret", "nats://secret@[a"]
        {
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
