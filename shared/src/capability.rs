//! What a job needs of a worker beyond its cores: an outside program, or HiGHS. A capability is a
//! name. The column `solvers.capability` has the same ones.

use ftsp_model::{Lp, Settings};

/// The capability of a build with HiGHS. No program can have this name.
pub const HIGHS: &str = "lp=highs";

/// The capability that a job with these settings needs, if any. An outside program has no LP solver
/// of ours, so no job needs two.
pub fn needed_by(settings: &Settings) -> Option<&str> {
    settings.program.as_deref().or((settings.lp == Lp::Highs).then_some(HIGHS))
}

/// Whether some job could need a capability of this name.
pub fn is_valid(name: &str) -> bool {
    name == HIGHS || Settings::is_program_name(name)
}
