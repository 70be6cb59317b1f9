//! A client of rust-analyzer, with one file open in a crate that depends on the library.

use std::io::{BufRead, BufReader, Read, Write};
use std::path::Path;
use std::process::{Child, ChildStdout, Command, Stdio};

use serde_json::{Value, json};

/// The codes with which the server asks for a request to be made again.
const BUSY: [i64; 2] = [-32801, -32802];

pub struct Server {
    process: Child,
    replies: BufReader<ChildStdout>,
    uri: String,
    last_id: u32,
}

impl Server {
    pub fn with_file(text: &str) -> Self {
        let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join("editor");
        let library = concat!(env!("CARGO_MANIFEST_DIR"), "/mock-core");
        let manifest = format!(
            "[package]\nname = \"edited\"\nedition = \"2024\"\n[workspace]\n\
             [dependencies]\nimposterize = {{ path = {library:?} }}\n"
        );
        std::fs::create_dir_all(folder.join("src")).unwrap();
        std::fs::write(folder.join("Cargo.toml"), manifest).unwrap();
        std::fs::write(folder.join("src/lib.rs"), text).unwrap();

        let mut command = Command::new("rust-analyzer");
        command.current_dir(&folder).env_remove("CARGO_TARGET_DIR");
        let mut process =
            command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().expect("it is installed");
        let replies = BufReader::new(process.stdout.take().unwrap());
        let root = format!("file://{}", folder.display());
        let mut server = Server { process, replies, uri: format!("{root}/src/lib.rs"), last_id: 0 };
        server.request("initialize", &json!({
            "rootUri": root,
            "capabilities": {
                    "experimental": { "serverStatusNotification": true },
                    "workspace": { "workspaceEdit": { "documentChanges": true } },
                },
            "initializationOptions": { "checkOnSave": false, "cachePriming": { "enable": false } },
        }));
        server.send(json!({ "method": "initialized", "params": {} }));
        while server.receive()["params"]["quiescent"] != true {}
        let file = json!({ "uri": server.uri, "languageId": "rust", "version": 0, "text": text });
        server
            .send(json!({ "method": "textDocument/didOpen", "params": { "textDocument": file } }));
        server
    }

    /// Makes `text` the file's content, and asks a question about the place of the `$` in it.
    pub fn ask(&mut self, question: &str, text: &str) -> Value {
        let (before, after) = text.split_once('$').unwrap();
        let file = json!({ "uri": self.uri, "version": self.last_id });
        let change = json!({ "textDocument": file, "contentChanges": [{ "text": format!("{before}{after}") }] });
        self.send(json!({ "method": "textDocument/didChange", "params": change }));
        let column = before.rsplit('\n').next().unwrap().len();
        let position = json!({ "line": before.matches('\n').count(), "character": column });
        let parameters =
            json!({ "textDocument": file, "position": position, "newName": "renamed" });
        self.request(&format!("textDocument/{question}"), &parameters)
    }

    fn request(&mut self, method: &str, parameters: &Value) -> Value {
        self.last_id += 1;
        self.send(json!({ "id": self.last_id, "method": method, "params": parameters }));
        let mut reply = self.receive();
        while reply["id"] != self.last_id || reply.get("method").is_some() {
            reply = self.receive();
        }
        if BUSY.iter().any(|code| reply["error"]["code"] == *code) {
            return self.request(method, parameters);
        }
        assert!(reply.get("error").is_none(), "{reply}");
        reply["result"].take()
    }

    fn send(&mut self, mut message: Value) {
        message["jsonrpc"] = "2.0".into();
        let body = message.to_string();
        write!(
            self.process.stdin.as_ref().unwrap(),
            "Content-Length: {}\r\n\r\n{body}",
            body.len()
        )
        .unwrap();
    }

    fn receive(&mut self) -> Value {
        let mut header = String::new();
        while !header.ends_with("\r\n\r\n") {
            assert_ne!(self.replies.read_line(&mut header).unwrap(), 0, "the server has ended");
        }
        let mut body = vec![0; header.split_whitespace().nth(1).unwrap().parse().unwrap()];
        self.replies.read_exact(&mut body).unwrap();
        serde_json::from_slice(&body).unwrap()
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        let _ = self.process.kill();
        let _ = self.process.wait();
    }
}
