//! Bindings between R and the engine: convert, call, convert.

use extendr_api::prelude::*;

extendr_module! {
    mod kofn;
}
