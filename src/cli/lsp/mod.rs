//! `dvr --lsp`: the language server. It reads messages, keeps the open [`document`]s, and leaves each
//! request to [`answers`].
//!
//! An editor sends the whole text at each change, and that is analysed anew, since doing so takes
//! milliseconds. The work waits until no message does, so a burst of keys costs one analysis.

mod answers;
mod document;
mod files;
mod lines;

use std::collections::HashMap;
use std::error::Error;

use document::Document;
use lsp_server::{Connection, ErrorCode, Message, Notification, Request, Response};
use lsp_types::notification::{self as notes, Notification as _};
use lsp_types::request::{self as requests, Request as _};
use lsp_types::{PublishDiagnosticsParams, Uri};
use serde_json::{Value, from_value, json};

use super::Status;

type Failure = Box<dyn Error>;

pub fn serve() -> Status {
    let (connection, threads) = Connection::stdio();
    let ending = Server { connection, documents: HashMap::new(), is_shut_down: false }.run();
    // The thread that reads would wait for ever on an editor that is still there.
    let ending = ending.and_then(|()| Ok(threads.join()?));
    ending.map_or_else(
        |error| Status::FAILURE.because(format!("the language server has stopped: {error}")),
        |()| Status::SUCCESS,
    )
}

struct Server {
    connection: Connection,
    /// By the text of their addresses.
    documents: HashMap<String, Document>,
    is_shut_down: bool,
}

impl Server {
    fn run(mut self) -> Result<(), Failure> {
        self.connection.initialize(json!(answers::capabilities()))?;
        while let Ok(message) = self.connection.receiver.recv() {
            match message {
                Message::Notification(note) if note.method == notes::Exit::METHOD => break,
                Message::Request(request) => {
                    let id = request.id.clone();
                    let response = match self.answer(request) {
                        Ok(result) => Response::new_ok(id, result),
                        Err((code, message)) => Response::new_err(id, code as i32, message),
                    };
                    self.connection.sender.send(response.into())?;
                }
                // A notification has no way to be refused.
                Message::Notification(notification) => _ = self.note(notification),
                Message::Response(_) => {}
            }
            if self.connection.receiver.is_empty() {
                self.publish_problems();
            }
        }
        self.is_shut_down.then_some(()).ok_or("the editor has not asked it to shut down".into())
    }

    fn note(&mut self, Notification { method, params }: Notification) -> serde_json::Result<()> {
        match &*method {
            notes::DidOpenTextDocument::METHOD => {
                let item =
                    from_value::<lsp_types::DidOpenTextDocumentParams>(params)?.text_document;
                self.documents.insert(item.uri.to_string(), Document::open(item));
            }
            notes::DidChangeTextDocument::METHOD => {
                let mut change: lsp_types::DidChangeTextDocumentParams = from_value(params)?;
                let document = self.documents.get_mut(change.text_document.uri.as_str());
                if let Some((document, whole)) = document.zip(change.content_changes.pop()) {
                    document.change(&whole.text, change.text_document.version);
                }
            }
            // Another document may run the file.
            notes::DidSaveTextDocument::METHOD => {
                self.documents.values_mut().for_each(Document::forget)
            }
            notes::DidCloseTextDocument::METHOD => {
                let uri =
                    from_value::<lsp_types::DidCloseTextDocumentParams>(params)?.text_document.uri;
                self.documents.remove(uri.as_str());
                publish(&self.connection, PublishDiagnosticsParams::new(uri, Vec::new(), None));
            }
            _ => {}
        }
        Ok(())
    }

    fn publish_problems(&mut self) {
        for document in self.documents.values_mut().filter(|document| !document.is_published) {
            document.is_published = true;
            publish(&self.connection, answers::problems(document));
        }
    }

    fn answer(
        &mut self,
        Request { method, params, .. }: Request,
    ) -> Result<Value, (ErrorCode, String)> {
        let invalid = |error: serde_json::Error| (ErrorCode::InvalidParams, error.to_string());
        let place = || from_value(params["position"].clone()).map_err(invalid);
        let answer: &dyn Fn(&mut Document) -> Result<Value, _> = match &*method {
            _ if self.is_shut_down => {
                return Err((ErrorCode::InvalidRequest, "dvr has shut down".into()));
            }
            requests::Shutdown::METHOD => {
                self.is_shut_down = true;
                return Ok(Value::Null);
            }
            requests::SemanticTokensFullRequest::METHOD => {
                &|open| Ok(json!(answers::colours(open)))
            }
            requests::Completion::METHOD => &|open| Ok(json!(answers::completions(open, place()?))),
            requests::HoverRequest::METHOD => &|open| Ok(json!(answers::hover(open, place()?))),
            requests::GotoDefinition::METHOD => {
                &|open| Ok(json!(answers::definition(open, place()?)))
            }
            requests::DocumentSymbolRequest::METHOD => &|open| Ok(json!(answers::outline(open))),
            requests::Formatting::METHOD => &|open| Ok(json!(answers::formatting(open))),
            _ => return Err((ErrorCode::MethodNotFound, format!("dvr has no `{method}`"))),
        };
        let uri: Uri = from_value(params["textDocument"]["uri"].clone()).map_err(invalid)?;
        self.documents.get_mut(uri.as_str()).map_or(Ok(Value::Null), answer)
    }
}

fn publish(connection: &Connection, problems: PublishDiagnosticsParams) {
    // If the editor has gone, the next read says so.
    _ = connection
        .sender
        .send(Notification::new(notes::PublishDiagnostics::METHOD.into(), problems).into());
}
