//! One user's HTTP client.

use serde_json::{Value, json};
use ureq::Agent;
use ureq::http::{HeaderMap, Request};

use super::{between, program, wait_for};

#[derive(Clone)]
pub(crate) struct Client {
    agent: Agent,
    site: String,
    headers: Vec<(&'static str, String)>,
    /// What its forms carry.
    pub(crate) key: String,
}

#[derive(Debug)]
pub(crate) struct Reply {
    pub(crate) status: u16,
    pub(crate) headers: HeaderMap,
    pub(crate) text: String,
}

impl Client {
    pub(crate) fn stranger(site: &str) -> Self {
        let config = Agent::config_builder()
            .http_status_as_error(false)
            .max_redirects(0);
        Self {
            agent: config.proxy(None).build().into(),
            site: site.to_owned(),
            headers: Vec::new(),
            key: String::new(),
        }
    }

    pub(crate) fn with_token(site: &str, token: &str) -> Self {
        Self::stranger(site).with("authorization", &format!("Bearer {token}"))
    }

    pub(crate) fn signed_in(site: &str, link: &str) -> Self {
        let path = &link[link.find("/sign-in/").unwrap()..];
        let entered = Self::stranger(site).post(path, &[]).expect(303);
        let cookie = entered.header("set-cookie").split(';').next().unwrap();
        let mut client = Self::stranger(site).with("cookie", cookie);
        client.key = between(&client.page("/account"), r#"name="key" value=""#, "\"").to_owned();
        client
    }

    pub(crate) fn with(&self, header: &'static str, value: &str) -> Self {
        let mut client = self.clone();
        client.headers.push((header, value.to_owned()));
        client
    }

    pub(crate) fn try_send(
        &self,
        method: &str,
        path: &str,
        kind: &str,
        body: &[u8],
    ) -> Result<Reply, ureq::Error> {
        let mut request = Request::builder()
            .method(method)
            .uri(format!("{}{path}", self.site));
        for (name, value) in &self.headers {
            request = request.header(*name, value);
        }
        let response = match method {
            "GET" => self.agent.run(request.body(())?)?,
            _ => self
                .agent
                .run(request.header("content-type", kind).body(body)?)?,
        };
        let (head, mut body) = response.into_parts();
        Ok(Reply {
            status: head.status.as_u16(),
            headers: head.headers,
            text: body.read_to_string()?,
        })
    }

    pub(crate) fn send(&self, method: &str, path: &str, body: &str) -> Reply {
        self.try_send(method, path, "application/json", body.as_bytes())
            .unwrap()
    }

    pub(crate) fn get(&self, path: &str) -> Reply {
        self.send("GET", path, "")
    }

    #[track_caller]
    pub(crate) fn page(&self, path: &str) -> String {
        self.get(path).expect(200).text
    }

    /// Sends a form with its key. A field called `file` is sent as the file `upload.c`.
    pub(crate) fn post(&self, path: &str, fields: &[(&str, &str)]) -> Reply {
        let (files, fields): (Vec<(&str, &str)>, Vec<_>) =
            fields.iter().partition(|(name, _)| *name == "file");
        let files = files
            .iter()
            .map(|&(name, text)| (name, "upload.c", text.as_bytes()));
        self.upload(path, &fields, &Vec::from_iter(files))
    }

    /// Sends a form with its key. Each file has a field, a name and a content.
    pub(crate) fn upload(
        &self,
        path: &str,
        fields: &[(&str, &str)],
        files: &[(&str, &str, &[u8])],
    ) -> Reply {
        let key = [("key", &*self.key)];
        let files = files
            .iter()
            .map(|&(field, name, content)| (format!("{field}\"; filename=\"{name}"), content));
        let fields = fields
            .iter()
            .chain(&key)
            .map(|(field, text)| (field.to_string(), text.as_bytes()));
        let mut body = Vec::new();
        for (name, content) in files.chain(fields) {
            let head = format!("--cut\r\nContent-Disposition: form-data; name=\"{name}\"\r\n\r\n");
            body.extend([head.as_bytes(), content, b"\r\n"].concat());
        }
        body.extend(b"--cut--\r\n");
        self.try_send("POST", path, "multipart/form-data; boundary=cut", &body)
            .unwrap()
    }

    /// Uploads a problem through the API.
    pub(crate) fn put(&self, problem: &str, archive: &[u8]) -> Reply {
        self.try_send(
            "PUT",
            &format!("/api/problems/{problem}"),
            "application/zip",
            archive,
        )
        .unwrap()
    }

    pub(crate) fn offer(&self, problem: &str, filename: &str, source: &str) -> Reply {
        let body = json!({ "problem": problem, "filename": filename, "source": source });
        self.send("POST", "/api/submissions", &body.to_string())
    }

    /// Submits one of the tests' programs through the API.
    #[track_caller]
    pub(crate) fn submit(&self, problem: &str, name: &str) -> i64 {
        self.offer(problem, name, &program(name)).id()
    }

    pub(crate) fn submission(&self, id: i64) -> Value {
        self.get(&format!("/api/submissions/{id}"))
            .expect(200)
            .json()
    }

    /// Returns the result, if there is one.
    pub(crate) fn wait_until(&self, id: i64, status: &str) -> Value {
        let look = || Some(self.submission(id)).filter(|found| found["status"] == status);
        wait_for(status, look)["result"].take()
    }
}

impl Reply {
    #[track_caller]
    pub(crate) fn expect(self, status: u16) -> Self {
        assert_eq!(self.status, status, "{}", self.text);
        self
    }

    #[track_caller]
    pub(crate) fn refuses(self, status: u16, words: &str) -> Self {
        assert!(self.text.contains(words), "no {words:?} in {}", self.text);
        self.expect(status)
    }

    pub(crate) fn json(&self) -> Value {
        serde_json::from_str(&self.text).unwrap()
    }

    pub(crate) fn header(&self, name: &str) -> &str {
        self.headers[name].to_str().unwrap()
    }

    /// That of the submission that was taken.
    #[track_caller]
    pub(crate) fn id(self) -> i64 {
        self.expect(201).json()["id"].as_i64().unwrap()
    }

    /// The link or the token that a page shows.
    #[track_caller]
    pub(crate) fn secret(self) -> String {
        between(&self.expect(200).text, "autofocus value=\"", "\"").to_owned()
    }
}
