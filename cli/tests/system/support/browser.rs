//! Headless Chromium, driven through the DevTools protocol on a pipe, which needs no driver.

use std::io::{BufRead, BufReader, Write};
use std::path::PathBuf;
use std::process::{Child, ChildStdin, Command, Stdio};
use std::sync::mpsc::{Receiver, channel};

use serde_json::{Value, json};
use tempfile::TempDir;

use super::{DEADLINE, wait_until};

const LAPTOP: u32 = 1280;
const PHONE: u32 = 375;

/// It reaches no host but loopback, so a page that needs the internet fails.
const FLAGS: [&str; 10] = [
    "--headless",
    "--remote-debugging-pipe",
    "--disable-gpu",
    "--disable-quic",
    "--disable-dev-shm-usage",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
];

pub struct Browser {
    child: Child,
    commands: Option<ChildStdin>,
    messages: Receiver<Value>,
    session: Option<Value>,
    last_id: u64,
    /// Scripts that failed, and what the browser refused or could not load.
    complaints: Vec<Value>,
    profile: TempDir,
}

impl Browser {
    pub fn new() -> Self {
        let profile = TempDir::new().unwrap();
        // Chromium reads from descriptor 3, and writes to 4.
        let mut command = Command::new("sh");
        command.args(["-c", r#"exec "$@" 3<&0 4>&1 </dev/null >&2"#, "sh"]).arg(program());
        command.args(FLAGS).arg(format!("--user-data-dir={}", profile.path().display()));
        command.args(nix::unistd::geteuid().is_root().then_some("--no-sandbox"));
        command.stderr(std::fs::File::create(profile.path().join("log")).unwrap());
        let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
        let (output, (sender, messages)) =
            (BufReader::new(child.stdout.take().unwrap()), channel());
        std::thread::spawn(move || {
            let mut received = output.split(0).map_while(Result::ok);
            received.try_for_each(|bytes| sender.send(serde_json::from_slice(&bytes).ok()?).ok())
        });
        let (commands, complaints) = (child.stdin.take(), Vec::new());
        let mut browser =
            Self { child, commands, messages, session: None, last_id: 0, complaints, profile };
        let mut target = browser.call("Target.createTarget", json!({ "url": "about:blank" }));
        target["flatten"] = json!(true);
        browser.session = Some(browser.call("Target.attachToTarget", target)["sessionId"].take());
        for domain in ["Page", "Runtime", "Log"] {
            browser.call(&format!("{domain}.enable"), json!({}));
        }
        browser.resize(LAPTOP);
        browser
    }

    #[track_caller]
    pub fn open(&mut self, url: &str) {
        let outcome = self.call("Page.navigate", json!({ "url": url }));
        assert_eq!(outcome["errorText"], Value::Null, "{url}");
        self.wait_for("document.readyState === 'complete' && location.href !== 'about:blank'");
    }

    fn resize(&mut self, width: u32) {
        let size =
            json!({ "width": width, "height": 800, "deviceScaleFactor": 1, "mobile": false });
        self.call("Emulation.setDeviceMetricsOverride", size);
    }

    /// The value of a JavaScript expression. One that throws has none.
    pub fn value(&mut self, expression: &str) -> Value {
        let request =
            json!({ "expression": expression, "returnByValue": true, "awaitPromise": true });
        self.exchange("Runtime.evaluate", request)["result"]["result"]["value"].take()
    }

    #[track_caller]
    pub fn wait_for(&mut self, condition: &str) {
        wait_until(condition, || self.value(condition) == true);
    }

    /// The text of each element that a selector matches.
    pub fn texts(&mut self, selector: &str) -> Vec<String> {
        let all = format!(
            "[...document.querySelectorAll({})].map(e => e.textContent.trim())",
            json!(selector)
        );
        serde_json::from_value(self.value(&all)).unwrap_or_default()
    }

    /// Waits until an element that a selector matches has this text in it.
    #[track_caller]
    pub fn wait_for_text(&mut self, selector: &str, text: &str) {
        wait_until(text, || self.texts(selector).iter().any(|found| found.contains(text)));
    }

    #[track_caller]
    pub fn click(&mut self, selector: &str) {
        let click = format!("document.querySelector({}).click(), true", json!(selector));
        assert_eq!(self.value(&click), true, "nothing matches {selector}");
    }

    /// How many sheets the page takes on paper of this width and height, in inches.
    pub fn printed_sheets(&mut self, [width, height]: [f64; 2]) -> usize {
        let pdf =
            self.call("Page.printToPDF", json!({ "paperWidth": width, "paperHeight": height }));
        let pdf = data_encoding::BASE64.decode(pdf["data"].as_str().unwrap().as_bytes()).unwrap();
        String::from_utf8_lossy(&pdf).matches("/Type /Page\n").count()
    }

    /// The page needs no sideways scrolling at either width, and nothing has gone wrong in it.
    #[track_caller]
    pub fn assert_sound(&mut self) {
        for width in [PHONE, LAPTOP] {
            self.resize(width);
            let excess =
                "document.documentElement.scrollWidth - document.documentElement.clientWidth";
            assert_eq!(self.value(excess), 0, "the page is wider than {width}");
        }
        assert_eq!(self.complaints, [Value::Null; 0]);
    }

    #[track_caller]
    fn call(&mut self, method: &str, parameters: Value) -> Value {
        let mut answer = self.exchange(method, parameters);
        assert_eq!(answer["error"], Value::Null, "{method}");
        answer["result"].take()
    }

    fn exchange(&mut self, method: &str, parameters: Value) -> Value {
        self.last_id += 1;
        let mut request = json!({ "id": self.last_id, "method": method, "params": parameters });
        if let Some(session) = &self.session {
            request["sessionId"] = session.clone();
        }
        self.commands.as_mut().unwrap().write_all(format!("{request}\0").as_bytes()).ok();
        loop {
            let message = self.messages.recv_timeout(DEADLINE).unwrap_or_else(|error| {
                let log = std::fs::read_to_string(self.profile.path().join("log")).unwrap();
                panic!("Chromium, which `make test` installs, does not answer: {error}\n{log}")
            });
            assert_ne!(message["method"], "Page.javascriptDialogOpening", "{message}");
            if message["id"] == self.last_id {
                return message;
            }
            if message["method"] == "Runtime.exceptionThrown"
                || message["params"]["entry"]["level"] == "error"
            {
                self.complaints.push(message);
            }
        }
    }
}

/// Chromium ends, with all its processes, when its pipe is closed.
impl Drop for Browser {
    fn drop(&mut self) {
        self.commands.take();
        while self.messages.recv_timeout(DEADLINE).is_ok() {}
        self.child.kill().ok();
        self.child.wait().ok();
    }
}

/// `CHROMIUM`, or else the one that `scripts/setup-tests` found or installed.
fn program() -> PathBuf {
    let linked = Some(super::repository("target/chromium/browser")).filter(|link| link.exists());
    std::env::var_os("CHROMIUM").map(PathBuf::from).or(linked).unwrap_or("chromium".into())
}
