use std::io::{Read, Write};
use std::net::{SocketAddr, TcpListener, TcpStream};

use axum::body::{Body, Bytes};
use axum::extract::Request;

use super::request::Refusal;
use super::{Engine, Job, MAX_BODY_BYTES, MAX_QUEUE, Server, Settings, api, serve};
use crate::Error;
use crate::invariants::TOY;

const SETTINGS: Settings = Settings { origins: Vec::new(), jobs: 1, watched: Vec::new() };

fn load() -> Result<Engine, Error> {
    Engine::new(TOY.clone()?, Vec::new())
}

/// Serves the toy languages on a free port until the tests end.
fn start() -> SocketAddr {
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let address = listener.local_addr().unwrap();
    std::thread::spawn(move || serve(listener, SETTINGS, load, || {}));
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
        ("POST /workbench/inspect", local, &format!("direction=xa-xb&text={}", long(3_000))),
        ("GET /translate", local, ""),
        ("GET /absent", local, ""),
        ("GET /health", "Host: other.example", ""),
        ("GET /health", "Origin: https://other.example", ""),
    ];
    let answers = requests.map(|(route, header, body)| ask(address, route, header, body));
    insta::assert_snapshot!("refusals", answers.join("\n"));
}

#[test]
fn a_slow_body_a_failed_job_and_a_full_queue_are_refused() {
    let server = Server::new(SETTINGS, true, load().unwrap());
    // The clock jumps to the next deadline, so nothing waits.
    let runtime = tokio::runtime::Builder::new_current_thread().enable_time().start_paused(true).build().unwrap();
    let refusal = |job: Job, body: Body| {
        let Refusal(status, cause) = runtime.block_on(server.run(job, Request::new(body))).unwrap_err();
        format!("{} {cause}", status.as_u16())
    };
    let slow = refusal(api::translate, Body::from_stream(futures_util::stream::pending::<std::io::Result<Bytes>>()));
    let failed = refusal(|_, _| panic!("a job that fails"), Body::empty());
    let _places = runtime.block_on(server.queue.acquire_many(MAX_QUEUE as u32)).unwrap();
    insta::assert_snapshot!("overloads", [slow, failed, refusal(api::translate, Body::empty())].join("\n"));
}
