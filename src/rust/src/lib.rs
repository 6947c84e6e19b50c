//! Bindings between R and the engine: convert, call, convert.

use extendr_api::prelude::*;

mod call;
mod convert;
mod design;
mod expansion;
mod fields;
mod fit;
mod inference;
mod likelihood;
mod moments;
mod replicates;
mod scan;
mod simulation;

extendr_module! {
    mod kofn;
    use call;
    use design;
    use expansion;
    use fit;
    use inference;
    use likelihood;
    use moments;
    use scan;
    use replicates;
    use simulation;
}
