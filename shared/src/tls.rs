//! Certificates of TLS, for NATS and Postgres alike: reading them, and why one is not taken.

use async_nats::rustls::pki_types::CertificateDer;
use async_nats::rustls::pki_types::pem::PemObject;

/// What the clients call the kinds of certificate that rustls refuses and OpenSSL takes, and what to
/// do. They pass its errors on only as text.
const UNSUPPORTED: [(&[&str], &str); 3] = [
    (
        &["CaUsedAsEndEntity"],
        "the server's certificate is self-signed or otherwise marked as an authority's (CA:TRUE), \
         which ftsp cannot take: give the server one that an authority has signed, or that has \
         basicConstraints = CA:FALSE",
    ),
    (
        &["UnsupportedCertVersion"],
        "a certificate is of X.509 version 1, which ftsp cannot take: issue it again with a \
         subjectAltName, which makes it version 3",
    ),
    (
        &["not valid for any names", "issued for no name"],
        "the server's certificate has no subjectAltName, and ftsp does not read its common name: \
         issue it again with one",
    ),
];

/// The cause and its remedy, if a connection failed for the kind of a certificate.
pub fn unsupported_kind(failure: &str) -> Option<&'static str> {
    UNSUPPORTED
        .iter()
        .find(|(names, _)| names.iter().any(|name| failure.contains(name)))
        .map(|&(_, cause)| cause)
}

/// A connection's failure, in plain words if rustls has only a name for it.
pub fn explain(failure: String) -> String {
    match unsupported_kind(&failure) {
        Some(cause) => cause.into(),
        None if failure.contains("UnknownIssuer") => {
            "the server's certificate is not signed by a trusted authority".into()
        }
        None => failure,
    }
}

/// The certificates in a file, which must hold at least one.
pub fn certificates(pem: &[u8]) -> Result<Vec<CertificateDer<'static>>, &'static str> {
    let chain = CertificateDer::pem_slice_iter(pem).collect::<Result<Vec<_>, _>>();
    chain.ok().filter(|chain| !chain.is_empty()).ok_or("it holds no certificate in PEM")
}
