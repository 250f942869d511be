//! Parses Rea into a tree. It never fails: mistakes become nodes and diagnostics.

mod block;
mod bracket;
mod coordinates;
mod cursor;
mod emphasis;
mod expression;
mod field;
mod highlight;
mod inline;
mod jump;
mod keyword;
mod line;
mod option;
mod parser;
mod remark;
mod scan;
mod tag;
mod tree;
mod warnings;

pub use cursor::path;
pub use expression::literal;
pub use highlight::highlights;
pub use keyword::{Keyword, Pairing};
pub use parser::{parse_expression, parse_section, parse_variable};
pub use tree::*;
