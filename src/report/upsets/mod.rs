//! The `upsets` report.

mod json;
mod text;

use super::Page;
use crate::upsets::Upsets;

pub fn page(upsets: &Upsets) -> Page {
    Page { text: text::text(upsets), json: json::object(upsets) }.and(super::comparison::page(&upsets.comparison))
}
