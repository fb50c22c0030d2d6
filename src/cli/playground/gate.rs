//! Who is let in, and what the browser lets the page do.
//!
//! Listening on loopback keeps other machines out. The token keeps out this machine's other users,
//! and the web pages that are open in the same browser. Those pages are stopped a second time: by
//! `Origin` if they ask directly, and by `Host` if they point a name of their own at loopback.

use std::io;
use std::net::SocketAddr;

use constant_time_eq::constant_time_eq;
use ureq_proto::http::{Request, Response, StatusCode, header, response};

use super::http::{Refusable, Refusal};

pub struct Gate {
    address: SocketAddr,
    token: String,
}

impl Gate {
    /// A gate with a new token, for a server at `address`.
    pub fn new(address: SocketAddr) -> io::Result<Gate> {
        let mut bytes = [0; 16];
        getrandom::fill(&mut bytes).map_err(|error| io::Error::other(error.to_string()))?;
        Ok(Gate { address, token: format!("{:032x}", u128::from_le_bytes(bytes)) })
    }

    pub fn token(&self) -> &str {
        &self.token
    }

    pub fn url(&self) -> String {
        format!("http://{}/?token={}", self.address, self.token)
    }

    pub fn admit(&self, head: &Request<()>) -> Refusable<()> {
        let refuse = |why: &str| Err(Refusal(StatusCode::FORBIDDEN, why.into()));
        let values = |name| head.headers().get_all(name).iter().map(|it| it.to_str().unwrap_or(""));
        let hosts: Vec<_> = values(header::HOST).collect();
        let host = match hosts[..] {
            [host] if self.is_own(host) && head.uri().authority().is_none() => host,
            _ => return refuse("The playground answers to no other host name than its own."),
        };
        if values(header::ORIGIN).any(|origin| origin.strip_prefix("http://") != Some(host)) {
            return refuse("The playground takes no requests from a page of another origin.");
        }
        let mut pairs = head.uri().query().unwrap_or_default().split('&');
        let token = pairs.find_map(|pair| pair.strip_prefix("token=")).unwrap_or_default();
        if !constant_time_eq(token.as_bytes(), self.token.as_bytes()) {
            return refuse(
                "The token is missing or out of date. \
                 Open the whole address that `dvr --playground` printed.",
            );
        }
        Ok(())
    }

    fn is_own(&self, host: &str) -> bool {
        let (name, port) = host.rsplit_once(':').unwrap_or((host, "80"));
        (name == self.address.ip().to_string() || name.eq_ignore_ascii_case("localhost"))
            && port == self.address.port().to_string()
    }

    /// The head of a response to a request that was let in.
    pub fn response(&self, media_type: &str) -> response::Builder {
        let nonce = format!("'nonce-{}'", self.token);
        let allowed =
            format!("script-src {nonce}; style-src {nonce}; connect-src 'self'; img-src data:; ");
        head(StatusCode::OK, media_type, &allowed)
    }

    /// The head of a refusal, which must not give the token away.
    pub fn refusal(status: StatusCode) -> response::Builder {
        head(status, "text/plain; charset=utf-8", "")
    }
}

fn head(status: StatusCode, media_type: &str, allowed: &str) -> response::Builder {
    let policy = format!("default-src 'none'; {allowed}base-uri 'none'; frame-ancestors 'none'");
    Response::builder()
        .status(status)
        .header(header::CONTENT_TYPE, media_type)
        .header(header::CONTENT_SECURITY_POLICY, policy)
        .header(header::X_CONTENT_TYPE_OPTIONS, "nosniff")
        .header(header::REFERRER_POLICY, "same-origin")
        .header(header::CACHE_CONTROL, "no-store")
}
