//! Exit codes: 2 for bad usage or input, and 1 for any other failure.

use std::io;
use std::process::ExitCode;

use ftsp_formats::{ReadError, TourFileError, WriteError};
use ftsp_report::save::SaveError;
use ftsp_shared::BusError;
use ftsp_solver::SolveError;
use ftsp_suite::catalogue::SuiteError;
use ftsp_suite::generate::GenerateError;

use crate::output;
use crate::private::NotStarted;

/// A fault in what the user asked for.
#[derive(Debug, thiserror::Error)]
#[error("{0}")]
pub struct BadInput(pub String);

/// Tells the user what went wrong, and chooses the exit code.
pub fn report(error: &anyhow::Error) -> ExitCode {
    // A reader that has seen enough, such as `head`, is no failure.
    if error.downcast_ref::<io::Error>().is_some_and(|e| e.kind() == io::ErrorKind::BrokenPipe) {
        return ExitCode::SUCCESS;
    }
    output::note(format!("error: {error:#}"));
    if is_of_the_set_up(error) {
        output::note("hint: `ftsp doctor`, with the same URLs and data folder, checks the set-up");
    }
    ExitCode::from(if is_bad_input(error) { 2 } else { 1 })
}

fn is_of_the_set_up(error: &anyhow::Error) -> bool {
    use ftsp_coordinator::Error::{Migration, Refused, Unreachable};
    error.is::<NotStarted>()
        || matches!(error.downcast_ref(), Some(Migration(_) | Refused(..) | Unreachable(..)))
        || matches!(
            error.downcast_ref(),
            Some(BusError::Failed(_) | BusError::Refused(..) | BusError::Unreachable(..))
        )
}

fn is_bad_input(error: &anyhow::Error) -> bool {
    use SuiteError::{NotInstalled, NothingToInstall, Unreadable, WrongCosts};
    error.is::<BadInput>()
        || error.is::<ReadError>()
        || error.downcast_ref().is_some_and(SaveError::is_bad_input)
        || error.is::<GenerateError>()
        || error.is::<ftsp_model::InstanceError>()
        || matches!(error.downcast_ref(), Some(SolveError::TooLarge { .. }))
        || matches!(error.downcast_ref(), Some(TourFileError::Unreadable(_)))
        || matches!(error.downcast_ref(), Some(WriteError::TooLargeForFile))
        || matches!(
            error.downcast_ref(),
            Some(BusError::InvalidUrl | BusError::InvalidCredentials(_))
        )
        || matches!(
            error.downcast_ref(),
            Some(NotInstalled(_) | NothingToInstall(_) | Unreadable(_) | WrongCosts(_))
        )
        || error.downcast_ref().is_some_and(ftsp_coordinator::Error::is_bad_input)
}
