//! What a browser is given. Each page is one response, so that no request lacks the token.

use anyhow::Result;
use serde_json::json;

use super::http::Response;
use super::token::random_hex;
use crate::settings::{schema_of_keys, title};
use crate::ui::ACTIONS;

pub fn guide_page() -> Result<Response> {
    let actions =
        ACTIONS.iter().filter_map(|known| known.remote_name).map(|name| [name.to_owned(), title(name)]);
    let declared = json!({ "settings": schema_of_keys(|key| key.remote_may_change), "actions": Vec::from_iter(actions) });
    // With no `<` in it, nothing there can end its element.
    page(
        200,
        &include_str!("page/index.html").replace("{declared}", &declared.to_string().replace('<', "\\u003c")),
    )
}

/// A refusal for a person to read, as when a bookmark is out of date.
pub fn refusal_page(status: u16) -> Result<Response> {
    let (title, advice) = match status {
        401 => ("This link no longer works", SCAN_THE_CODE),
        429 | 503 => ("The exhibit is busy", "Load this page again in a moment."),
        _ => ("There is no such page", SCAN_THE_CODE),
    };
    page(status, &include_str!("page/refusal.html").replace("{title}", title).replace("{advice}", advice))
}

const SCAN_THE_CODE: &str = "Open the operator’s panel on the exhibit’s screen, choose Remote control, and scan the code \
                             there. Then bookmark the page that opens.";

/// `html` with its style and any script put in. Only those may run.
fn page(status: u16, html: &str) -> Result<Response> {
    let nonce = random_hex()?;
    let html = html
        .replace(
            r#"<link rel="stylesheet" href="style.css">"#,
            &format!("<style nonce=\"{nonce}\">{}</style>", include_str!("page/style.css")),
        )
        .replace(
            r#"<script type="module" src="guide.js">"#,
            &format!("<script type=\"module\" nonce=\"{nonce}\">{}", include_str!("page/guide.js")),
        );
    let policy = format!(
        "default-src 'none'; script-src 'nonce-{nonce}'; style-src 'nonce-{nonce}'; connect-src 'self'; img-src blob: data:; \
         frame-ancestors 'none'; base-uri 'none'; form-action 'none'"
    );
    Ok(Response { policy, ..Response::new(status, "text/html; charset=utf-8", html.into_bytes()) })
}
