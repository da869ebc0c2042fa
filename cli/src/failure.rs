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

/// A failure that quotes another program's log, line by line.
#[derive(Debug, thiserror::Error)]
#[error("{0:#}")]
pub struct WithLog(pub anyhow::Error);

/// Tells the user what went wrong, and chooses the exit code.
pub fn report(error: &anyhow::Error) -> ExitCode {
    // A reader that has seen enough, such as `head`, is no failure.
    if error.downcast_ref::<io::Error>().is_some_and(|e| e.kind() == io::ErrorKind::BrokenPipe) {
        return ExitCode::SUCCESS;
    }
    output::note(format!("error: {}", message(error)));
    if is_of_the_set_up(error) {
        output::note("hint: `ftsp doctor`, with the same URLs and data folder, checks the set-up");
    }
    ExitCode::from(if is_bad_input(error) { 2 } else { 1 })
}

/// A line end in a file's name must not start a line of its own, so only the kinds of error that lay
/// out several lines themselves keep them.
fn message(error: &anyhow::Error) -> String {
    let text = format!("{error:#}");
    if let Some(ReadError { path, .. }) = error.downcast_ref() {
        let path = path.to_string_lossy();
        return text.replace(&*path, &output::escape(&path));
    }
    let has_lines = error.is::<WithLog>()
        || error.is::<NotStarted>()
        || matches!(error.downcast_ref(), Some(SuiteError::Download(_)));
    if has_lines { text } else { output::escape(&text) }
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
        || error.downcast_ref().is_some_and(ftsp_warehouse::PlanError::is_bad_input)
        || error.is::<GenerateError>()
        || error.is::<ftsp_model::InstanceError>()
        || matches!(
            error.downcast_ref(),
            Some(SolveError::TooLarge { .. } | SolveError::NoHighs | SolveError::PiecesForBrkga)
        )
        || matches!(error.downcast_ref(), Some(TourFileError::Unreadable(_)))
        || matches!(
            error.downcast_ref(),
            Some(WriteError::TooLargeForFile | WriteError::TooLargeForModel(_))
        )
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
