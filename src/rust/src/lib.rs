//! Bindings between R and the engine: convert, call, convert.

use extendr_api::prelude::*;

mod expansion;
mod moments;
mod simulation;

extendr_module! {
    mod kofn;
    use expansion;
    use moments;
    use simulation;
}
