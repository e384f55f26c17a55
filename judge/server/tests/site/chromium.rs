//! Headless Chromium, driven through WebDriver.

use std::process::Command;

use serde_json::{Value, json};
use tempfile::TempDir;

use crate::harness::{Client, Process, between, wait_for};

pub(crate) const TAB: &str = "\u{e004}";
pub(crate) const ENTER: &str = "\u{e007}";

pub(crate) struct Chromium {
    session: Client,
    width: u32,
    _driver: Process,
    profile: TempDir,
}

impl Chromium {
    /// A browser with no cookies and a screen this many pixels wide.
    pub(crate) fn open(width: u32) -> Self {
        let mut command = Command::new("chromedriver");
        command.arg("--port=0");
        let mut driver = Process::start(command);
        let started = "started successfully on port ";
        let url = format!(
            "http://127.0.0.1:{}",
            between(&driver.wait_for_line(started), started, ".")
        );

        let profile = TempDir::new().unwrap();
        let own_profile = format!("--user-data-dir={}", profile.path().display());
        let mut flags = vec![
            "--headless",
            "--disable-gpu",
            "--disable-quic",
            "--no-first-run",
            "--disable-background-networking",
            "--disable-component-update",
            "--disable-sync",
            "--disable-dev-shm-usage",
            "--no-proxy-server",
            &own_profile,
        ];
        // It does not start as root otherwise.
        if std::os::unix::fs::MetadataExt::uid(&profile.path().metadata().unwrap()) == 0 {
            flags.push("--no-sandbox");
        }
        let screen = json!({ "width": width, "height": 800, "pixelRatio": 1, "touch": false, "mobile": width < 600 });
        let downloads = json!({ "download.default_directory": profile.path().join("downloads") });
        let wishes = json!({ "capabilities": { "alwaysMatch": {
            "goog:chromeOptions": { "args": flags, "prefs": downloads, "mobileEmulation": { "deviceMetrics": screen } },
            "goog:loggingPrefs": { "browser": "SEVERE" },
        } } });
        let opened = Client::stranger(&url).send("POST", "/session", &wishes.to_string());
        let id = opened.expect(200).json()["value"]["sessionId"].take();
        Self {
            session: Client::stranger(&format!("{url}/session/{}", id.as_str().unwrap())),
            width,
            _driver: driver,
            profile,
        }
    }

    pub(crate) fn go_to(&self, url: &str) {
        self.order("/url", json!({ "url": url }));
    }

    fn waits_for(&self, what: &str, condition: &str) {
        let script = format!("return document.readyState == 'complete' && {condition}");
        let script = json!({ "script": script, "args": [] }).to_string();
        // A script fails while one page gives way to the next.
        wait_for(what, || {
            let reply = self.session.send("POST", "/execute/sync", &script);
            (reply.json()["value"] == true).then_some(())
        });
    }

    /// Waits until the page shows these words, and checks that it is sound.
    pub(crate) fn sees(&self, words: &str) {
        self.waits_for(
            words,
            &format!("document.body.innerText.includes({})", json!(words)),
        );
        let width = self.evaluate("document.documentElement.scrollWidth");
        assert!(
            width.as_u64().unwrap() <= self.width.into(),
            "the page with {words:?} is {width} wide"
        );
        let foreign = "performance.getEntriesByType('resource').filter(r => !r.name.startsWith(origin)).length";
        assert_eq!(self.evaluate(foreign), 0);
        assert_eq!(
            self.order("/se/log", json!({ "type": "browser" })),
            json!([])
        );
    }

    pub(crate) fn evaluate(&self, expression: &str) -> Value {
        let script = format!("return {expression}");
        self.order("/execute/sync", json!({ "script": script, "args": [] }))
    }

    /// Presses Tab until the focus is on the control with this name, or these words.
    pub(crate) fn tab_to(&self, target: &str) {
        let labels = "[document.activeElement.name, document.activeElement.textContent]";
        for _ in 0..60 {
            if self
                .evaluate(labels)
                .as_array()
                .unwrap()
                .contains(&json!(target))
            {
                return;
            }
            self.press(TAB);
        }
        panic!("the keyboard does not reach {target:?}");
    }

    pub(crate) fn follow(&self, target: &str) {
        self.tab_to(target);
        self.press(ENTER);
    }

    pub(crate) fn visit(&self, target: &str, words: &str) {
        self.evaluate("window.hasBeenLeft = true");
        self.follow(target);
        self.waits_for("a new page", "!window.hasBeenLeft");
        self.sees(words);
    }

    /// Sets a field's value. How a date is typed depends on the browser's language.
    pub(crate) fn fill(&self, field: &str, value: &str) {
        self.evaluate(&format!(
            "document.getElementsByName({})[0].value = {}",
            json!(field),
            json!(value)
        ));
    }

    pub(crate) fn tick(&self, value: &str) {
        self.evaluate(&format!(
            "document.querySelector('[type=checkbox][value={}]').focus()",
            json!(value)
        ));
        self.press(" ");
    }

    pub(crate) fn downloaded(&self, name: &str) -> String {
        let file = self.profile.path().join("downloads").join(name);
        wait_for(name, || {
            std::fs::read_to_string(&file)
                .ok()
                .filter(|text| !text.is_empty())
        })
    }

    pub(crate) fn press(&self, keys: &str) {
        let keys = keys.replace('\n', ENTER);
        let strokes = keys
            .chars()
            .flat_map(|key| ["keyDown", "keyUp"].map(|kind| json!({ "type": kind, "value": key })));
        let keyboard =
            json!({ "type": "key", "id": "keyboard", "actions": Vec::from_iter(strokes) });
        self.order("/actions", json!({ "actions": [keyboard] }));
    }

    pub(crate) fn choose_file(&self, path: &str) {
        let found = self.order(
            "/element",
            json!({ "using": "css selector", "value": "[type=file]" }),
        );
        let id = found
            .as_object()
            .unwrap()
            .values()
            .next()
            .unwrap()
            .as_str()
            .unwrap();
        self.order(&format!("/element/{id}/value"), json!({ "text": path }));
    }

    fn order(&self, path: &str, body: Value) -> Value {
        self.session
            .send("POST", path, &body.to_string())
            .expect(200)
            .json()["value"]
            .take()
    }
}

impl Drop for Chromium {
    fn drop(&mut self) {
        let _ = self.session.try_send("DELETE", "", "application/json", b"");
    }
}
