//! The page and its script modules, which are the files in `page/`.

use serde_json::{Map, json};

const PAGE: &str = include_str!("page/index.html");
const STYLE: &str = include_str!("page/style.css");
const MODULES: [(&str, &str); 7] = [
    ("/dom.js", include_str!("page/dom.js")),
    ("/editor.js", include_str!("page/editor.js")),
    ("/main.js", include_str!("page/main.js")),
    ("/output.js", include_str!("page/output.js")),
    ("/results.js", include_str!("page/results.js")),
    ("/server.js", include_str!("page/server.js")),
    ("/shelf.js", include_str!("page/shelf.js")),
];

/// The page. Its import map adds the token to the modules' addresses, since every request needs it.
pub fn page(token: &str) -> String {
    let with_token = |(path, _): (&str, _)| (path.into(), json!(format!("{path}?token={token}")));
    let imports: Map<_, _> = MODULES.into_iter().map(with_token).collect();
    PAGE.replace("{{token}}", token)
        .replace("{{imports}}", &json!({ "imports": imports }).to_string())
        .replace("{{style}}", STYLE)
}

pub fn module(path: &str) -> Option<&'static str> {
    MODULES.iter().find(|(known, _)| *known == path).map(|(_, text)| *text)
}
