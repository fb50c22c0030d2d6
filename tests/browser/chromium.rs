//! A headless Chromium with one tab, driven through the DevTools protocol.
//!
//! Over a pipe that protocol is JSON messages, each ended by a zero byte. So the tests need no
//! driver program and no port.

use std::io::{BufRead, BufReader, Write};
use std::path::{Path, PathBuf};
use std::process::{Child, ChildStdin, Command, Stdio};
use std::sync::mpsc::{self, Receiver};
use std::time::{Duration, Instant};
use std::{env, thread};

use serde_json::{Value, json};
use tempfile::TempDir;

/// How long to wait for what should happen at once, before calling it a hang.
const PATIENCE: Duration = Duration::from_secs(120);
/// Chromium reads descriptor 3 and writes descriptor 4.
const LAUNCH: &str = r#"exec "$@" 3<&0 4>&1 </dev/null >/dev/null 2>&1"#;
const FLAGS: &str = "--headless --remote-debugging-pipe --disable-gpu --disable-quic \
    --disable-dev-shm-usage --no-first-run --disable-background-networking \
    --disable-component-update --disable-sync";

pub const CONTROL: u8 = 2;
pub const SHIFT: u8 = 8;

/// The program that `CHROMIUM` names, or else the one on the `PATH`.
pub fn find() -> Option<PathBuf> {
    let path = env::var_os("PATH").unwrap_or_default();
    let names = ["chromium", "chromium-browser", "google-chrome"];
    let mut candidates = env::split_paths(&path).flat_map(|folder| names.map(|it| folder.join(it)));
    env::var_os("CHROMIUM").map(PathBuf::from).or_else(|| candidates.find(|it| it.is_file()))
}

pub struct Browser {
    process: Child,
    commands: ChildStdin,
    messages: Receiver<Value>,
    last_id: u64,
    session: Option<Value>,
    /// The exceptions that pages have not caught, and the errors that the browser has logged.
    pub complaints: Vec<String>,
    _profile: TempDir,
}

impl Browser {
    pub fn launch(program: &Path) -> Browser {
        let profile = tempfile::tempdir().unwrap();
        let is_root = Command::new("id").arg("-u").output().unwrap().stdout == b"0\n";
        let mut process = (Command::new("sh").args(["-c", LAUNCH, "sh"]).arg(program))
            .args(FLAGS.split_whitespace())
            .args(is_root.then_some("--no-sandbox"))
            .arg(format!("--user-data-dir={}", profile.path().display()))
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .spawn()
            .unwrap();
        let (commands, replies) = (process.stdin.take().unwrap(), process.stdout.take().unwrap());
        let (sender, messages) = mpsc::channel();
        thread::spawn(move || {
            let mut texts = BufReader::new(replies).split(0).map_while(Result::ok);
            texts.try_for_each(|text| sender.send(serde_json::from_slice(&text).ok()?).ok())
        });
        let (session, complaints) = (None, Vec::new());
        let mut browser = Browser {
            process,
            commands,
            messages,
            last_id: 0,
            session,
            complaints,
            _profile: profile,
        };
        let tab = browser.call("Target.createTarget", json!({ "url": "about:blank" }));
        let request = json!({ "targetId": tab["targetId"], "flatten": true });
        browser.session = Some(browser.call("Target.attachToTarget", request)["sessionId"].take());
        for domain in ["Page", "Runtime", "Log"] {
            browser.call(&format!("{domain}.enable"), json!({}));
        }
        browser
    }

    pub fn call(&mut self, method: &str, parameters: Value) -> Value {
        let id = self.post(method, parameters);
        let mut reply = self.receive(|message| message["id"] == id);
        assert!(reply["error"].is_null(), "{method}: {reply}");
        reply["result"].take()
    }

    fn post(&mut self, method: &str, parameters: Value) -> u64 {
        self.last_id += 1;
        let mut command = json!({ "id": self.last_id, "method": method, "params": parameters });
        if let Some(session) = &self.session {
            command["sessionId"] = session.clone();
        }
        self.commands.write_all(format!("{command}\0").as_bytes()).unwrap();
        self.last_id
    }

    fn receive(&mut self, is_wanted: impl Fn(&Value) -> bool) -> Value {
        loop {
            let message = self.messages.recv_timeout(PATIENCE).expect("Chromium should answer");
            // A request fails, with no fault of the page, when a test ends its server.
            let entry = &message["params"]["entry"];
            let is_logged_error = entry["level"] == "error" && entry["source"] != "network";
            if is_logged_error || message["method"] == "Runtime.exceptionThrown" {
                self.complaints.push(message["params"].to_string());
            }
            if is_wanted(&message) {
                return message;
            }
        }
    }

    /// Loads a page, or loads it again.
    pub fn open(&mut self, url: &str) {
        self.post("Page.navigate", json!({ "url": url }));
        self.receive(|message| message["method"] == "Page.loadEventFired");
    }

    pub fn resize(&mut self, width: u32, height: u32) {
        let screen =
            json!({ "width": width, "height": height, "deviceScaleFactor": 1, "mobile": false });
        self.call("Emulation.setDeviceMetricsOverride", screen);
    }

    /// The value of a JavaScript expression, in which `$` and `$$` find one element and all.
    pub fn eval(&mut self, expression: &str) -> Value {
        let helpers = "const $ = (it) => document.querySelector(it), \
                       $$ = (it) => [...document.querySelectorAll(it)];";
        let code = format!("{{ {helpers} ({expression}) }}");
        let mut reply =
            self.call("Runtime.evaluate", json!({ "expression": code, "returnByValue": true }));
        assert!(reply["exceptionDetails"].is_null(), "{expression}: {reply}");
        reply["result"]["value"].take()
    }

    pub fn wait_until(&mut self, condition: &str) {
        let deadline = Instant::now() + PATIENCE;
        while self.eval(condition) != true {
            let page = self.eval("document.body.innerText");
            assert!(Instant::now() < deadline, "never true: {condition}\n{page}");
            thread::sleep(Duration::from_millis(50));
        }
    }

    /// The text of an element, which must be visible.
    pub fn text(&mut self, selector: &str) -> String {
        assert_eq!(self.eval(&format!("$({selector:?}).checkVisibility()")), true, "{selector}");
        self.eval(&format!("$({selector:?}).textContent")).as_str().unwrap().into()
    }

    /// Clicks with the mouse, in the middle of an element.
    pub fn click(&mut self, selector: &str) {
        self.eval(&format!("$({selector:?}).scrollIntoView({{ block: 'nearest' }})"));
        let area = self.eval(&format!("$({selector:?}).getBoundingClientRect().toJSON()"));
        let middle =
            |a: &str, b: &str| area[a].as_f64().unwrap().midpoint(area[b].as_f64().unwrap());
        let (x, y) = (middle("left", "right"), middle("top", "bottom"));
        for kind in ["mousePressed", "mouseReleased"] {
            let event = json!({ "type": kind, "x": x, "y": y, "button": "left", "clickCount": 1 });
            self.call("Input.dispatchMouseEvent", event);
        }
    }

    pub fn press(&mut self, modifiers: u8, key: &str) {
        let (code, text) = match key {
            "Tab" => (9, ""),
            "Enter" => (13, "\r"),
            "Escape" => (27, ""),
            "ArrowRight" => (39, ""),
            _ => panic!("no code for {key}"),
        };
        for kind in ["keyDown", "keyUp"] {
            let event = json!({
                "type": kind, "key": key, "text": text,
                "windowsVirtualKeyCode": code, "modifiers": modifiers
            });
            self.call("Input.dispatchKeyEvent", event);
        }
    }

    /// Types where the focus is.
    pub fn type_text(&mut self, text: &str) {
        self.call("Input.insertText", json!({ "text": text }));
    }

    /// Types over all that a text area holds.
    pub fn fill(&mut self, selector: &str, text: &str) {
        self.eval(&format!("$({selector:?}).focus(), $({selector:?}).select()"));
        self.type_text(text);
    }
}

impl Drop for Browser {
    fn drop(&mut self) {
        // Asking lets it end its own processes, and close its files before they are removed.
        let _ = self.commands.write_all(b"{\"id\": 0, \"method\": \"Browser.close\"}\0");
        while self.messages.recv_timeout(Duration::from_secs(10)).is_ok() {}
        let _ = self.process.kill();
        let _ = self.process.wait();
    }
}
