//! What a host says to browsers: one page, which holds nothing of the story, and a WebSocket.

use std::convert::Infallible;
use std::net::IpAddr;
use std::sync::LazyLock;
use std::time::Duration;

use http_body_util::Full;
use hyper::body::{Bytes, Incoming};
use hyper::header::{self, HeaderValue};
use hyper::http::uri::Authority;
use hyper::server::conn::http1;
use hyper::service::service_fn;
use hyper::upgrade::OnUpgrade;
use hyper::{Method, Request, Response, StatusCode};
use hyper_util::rt::{TokioIo, TokioTimer};
use tokio::net::TcpStream;
use tokio::sync::mpsc;
use tokio::time::timeout;
use tokio_tungstenite::WebSocketStream;
use tokio_tungstenite::tungstenite::handshake::server::create_response_with_body;
use tokio_tungstenite::tungstenite::protocol::Role;

use crate::sockets::frames::{Frames, SOCKET_PATH, socket_limits};
use crate::sockets::handshake::TIMEOUT;

const LARGEST_HEAD: usize = 16 << 10;
/// Time for a whole class to load the page at once over a weak network.
const LONGEST_EXCHANGE: Duration = Duration::from_secs(180);

static PAGE: LazyLock<Bytes> = LazyLock::new(|| rea_store::group_page().into());

/// Answers one request. Returns the WebSocket, if that is what was asked for and granted.
pub async fn answer(stream: TcpStream) -> Option<Frames> {
    let (grant, mut granted) = mpsc::channel(1);
    let service = service_fn(move |mut request| {
        let response = respond(&request);
        if response.status() == StatusCode::SWITCHING_PROTOCOLS {
            _ = grant.try_send(hyper::upgrade::on(&mut request));
        }
        std::future::ready(Ok::<_, Infallible>(response))
    });
    let mut http = http1::Builder::new();
    http.timer(TokioTimer::new()).header_read_timeout(TIMEOUT).max_buf_size(LARGEST_HEAD);
    let exchange = http.serve_connection(TokioIo::new(stream), service).with_upgrades();
    timeout(LONGEST_EXCHANGE, exchange).await.ok()?.ok()?;
    let upgrade: OnUpgrade = granted.try_recv().ok()?;
    let (stream, limits) = (TokioIo::new(upgrade.await.ok()?), Some(socket_limits()));
    Some(Frames::over_web(WebSocketStream::from_raw_socket(stream, Role::Server, limits).await))
}

fn respond(request: &Request<Incoming>) -> Response<Full<Bytes>> {
    let refuse = |status, words: &'static str| last(status, "text/plain", words.into());
    let headers = request.headers();
    let host = headers.get(header::HOST).and_then(|it| it.to_str().ok()).unwrap_or_default();
    let is_own = |origin: &HeaderValue| *origin == format!("http://{host}");
    if !is_local_name(host) {
        return refuse(StatusCode::FORBIDDEN, "Use the address on the host's screen, in numbers.");
    }
    if !headers.get_all(header::ORIGIN).iter().all(is_own) {
        return refuse(StatusCode::FORBIDDEN, "Only the host's own page may join the group.");
    }
    match (request.method(), request.uri().path()) {
        (&Method::GET, SOCKET_PATH) => create_response_with_body(request, Full::default)
            .unwrap_or_else(|_| refuse(StatusCode::BAD_REQUEST, "This is for WebSockets.")),
        (&Method::GET | &Method::HEAD, "/") => last(StatusCode::OK, "text/html", PAGE.clone()),
        _ => refuse(StatusCode::NOT_FOUND, "Type only the address on the host's screen."),
    }
}

/// A web site can point a name of its own at this computer, and would then pass for the host's page.
fn is_local_name(host: &str) -> bool {
    host.parse::<Authority>().is_ok_and(|authority| {
        let name = authority.host().trim_matches(['[', ']']);
        name.parse::<IpAddr>().is_ok() || !name.trim_end_matches(".local").contains('.')
    })
}

/// A response after which the connection is closed.
fn last(status: StatusCode, kind: &'static str, body: Bytes) -> Response<Full<Bytes>> {
    let mut response = Response::new(Full::new(body));
    *response.status_mut() = status;
    let headers = [
        (header::CONTENT_TYPE, kind),
        (header::CONNECTION, "close"),
        (header::CACHE_CONTROL, "no-cache"),
        (header::X_CONTENT_TYPE_OPTIONS, "nosniff"),
        (header::CONTENT_SECURITY_POLICY, "frame-ancestors 'none'"),
    ];
    response.headers_mut().extend(headers.map(|(name, it)| (name, HeaderValue::from_static(it))));
    response
}
