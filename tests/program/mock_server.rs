//! A web server on loopback, which notes each connection's request line.

use std::io::{BufRead, BufReader, Write};
use std::net::{TcpListener, TcpStream};
use std::sync::{Arc, Mutex};

pub struct MockServer {
    pub url: String,
    seen: Arc<Mutex<Vec<String>>>,
}

impl MockServer {
    /// `answer` is given the number of the request, from 1.
    pub fn start(answer: impl Fn(usize, &mut TcpStream) + Send + 'static) -> Self {
        let listener = TcpListener::bind("127.0.0.1:0").unwrap();
        let url = format!("http://{}", listener.local_addr().unwrap());
        let seen = Arc::<Mutex<Vec<String>>>::default();
        let noted = seen.clone();
        std::thread::spawn(move || {
            for (mut stream, number) in listener.incoming().map(Result::unwrap).zip(1..) {
                let lines = BufReader::new(&stream).lines().map_while(Result::ok);
                let head: Vec<_> = lines.take_while(|line| !line.is_empty()).collect();
                noted.lock().unwrap().push(head.into_iter().next().unwrap_or_default());
                answer(number, &mut stream);
            }
        });
        Self { url, seen }
    }

    pub fn seen(&self) -> Vec<String> {
        self.seen.lock().unwrap().clone()
    }
}

/// `status` may be followed by headers. The caller may have hung up.
pub fn respond(stream: &mut TcpStream, status: &str, body: &str) {
    _ = write!(stream, "HTTP/1.1 {status}\r\nContent-Length: {}\r\n\r\n{body}", body.len());
}

/// Answers `{"n": 1}`, then `{"n": 2}`, and so on.
pub fn count(number: usize, stream: &mut TcpStream) {
    respond(stream, "200 OK", &format!("{{\"n\": {number}}}"));
}

pub fn manifest(part: &str, url: &str) -> String {
    let allowed = serde_json::json!([{"alias": "sky", "url": url, "params": ["q", "lat"]}]);
    serde_json::json!({"parts": [part], "allowed_urls": allowed}).to_string()
}
