//! What keeps other web sites, and other people's text, out of the dashboard.

use std::net::IpAddr;

use axum::extract::{Request, State};
use axum::http::uri::Authority;
use axum::http::{HeaderValue, StatusCode, header};
use axum::middleware::Next;
use axum::response::{IntoResponse, Response};

/// A page may run the dashboard's own script, and load nothing from anywhere else.
const POLICY: &str = "default-src 'none'; script-src 'self'; connect-src 'self'; \
                      style-src 'unsafe-inline'; img-src data:";

/// On loopback only a local host name is answered. Any site could point its own name at 127.0.0.1,
/// and read the dashboard through a visitor's browser.
pub async fn guard(State(is_private): State<bool>, request: Request, next: Next) -> Response {
    if is_private && !request.headers().get(header::HOST).is_none_or(is_local) {
        let cause = "this dashboard is on loopback: open it as localhost or 127.0.0.1\n";
        return (StatusCode::FORBIDDEN, cause).into_response();
    }
    let headers = [
        (header::CONTENT_SECURITY_POLICY, POLICY),
        (header::X_CONTENT_TYPE_OPTIONS, "nosniff"),
        (header::CACHE_CONTROL, "no-store"),
    ];
    (headers, next.run(request).await).into_response()
}

fn is_local(host: &HeaderValue) -> bool {
    Authority::try_from(host.as_bytes()).is_ok_and(|authority| {
        let name = authority.host().trim_matches(['[', ']']);
        name.eq_ignore_ascii_case("localhost") || name.parse::<IpAddr>().is_ok()
    })
}
