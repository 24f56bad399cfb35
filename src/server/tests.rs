use std::io::{Read, Write};
use std::net::{SocketAddr, TcpListener, TcpStream};

use super::{Engine, MAX_BODY_BYTES, Settings, serve};
use crate::invariants::TOY;

/// Serves the toy languages on a free port until the tests end.
fn start() -> SocketAddr {
    let load = || Engine::new(TOY.clone()?, Vec::new());
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let address = listener.local_addr().unwrap();
    let settings = Settings { origins: Vec::new(), jobs: 1, watched: Vec::new() };
    std::thread::spawn(move || serve(listener, settings, load, || {}));
    address
}

/// The status and the body of the answer.
fn ask(address: SocketAddr, route: &str, header: &str, body: &str) -> String {
    let (mut stream, mut answer) = (TcpStream::connect(address).unwrap(), String::new());
    write!(stream, "{route} HTTP/1.0\r\n{header}\r\nContent-Length: {}\r\n\r\n{body}", body.len()).unwrap();
    stream.read_to_string(&mut answer).unwrap();
    format!("{} {}", answer.split(' ').nth(1).unwrap(), answer.split_once("\r\n\r\n").unwrap().1)
}

#[test]
fn each_refusal_has_a_status_and_a_cause() {
    let (address, local) = (start(), "Host: localhost");
    let long = |bytes: usize| "a".repeat(bytes);
    let requests = [
        ("POST /translate", local, "q=black+cat&source=xa&target=xb"),
        ("POST /translate", local, "source=xa&target=xb"),
        ("POST /translate", local, "q=cat&source=xa&target=xz"),
        ("POST /translate", local, "q=cat&source=xa&target=xc"),
        ("POST /translate", local, "q=cat&source=xa&target=xb&format=pdf"),
        ("POST /translate", local, "q=cat&source=xa&target=xb&alternatives=-1"),
        ("POST /translate", local, r#"{"q": [1]}"#),
        ("POST /translate", local, r#"{"q": 1}"#),
        ("POST /translate", local, r#"{"q""#),
        ("POST /translate", local, &long(MAX_BODY_BYTES + 1)),
        ("POST /workbench/trial", local, &format!("direction=xa-xb&trial={}", long(20_000))),
        ("GET /translate", local, ""),
        ("GET /absent", local, ""),
        ("GET /health", "Host: other.example", ""),
        ("GET /health", "Origin: https://other.example", ""),
    ];
    let answers = requests.map(|(route, header, body)| ask(address, route, header, body));
    insta::assert_snapshot!("refusals", answers.join("\n"));
}
