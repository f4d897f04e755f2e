//! The connections that the command line asks for: one to each host, however many files it names.

use std::sync::{Arc, Mutex, PoisonError};

use crate::remote::{self, Host};

/// A failure is kept too, so that a password is not asked for once for each file.
type Attempt = Result<Arc<Host>, remote::Error>;

static ATTEMPTS: Mutex<Vec<(String, Attempt)>> = Mutex::new(Vec::new());

pub(super) fn connect(login: &str) -> Attempt {
    let mut attempts = ATTEMPTS.lock().unwrap_or_else(PoisonError::into_inner);
    if let Some((_, attempt)) = attempts.iter().find(|(known, _)| known == login) {
        return attempt.clone();
    }
    let attempt = Host::connect(login).map(Arc::new);
    attempts.push((login.into(), attempt.clone()));
    attempt
}

/// Ends every ssh, of which one on a dead link would outlive facetty.
pub(super) fn disconnect_all() {
    let attempts = std::mem::take(&mut *ATTEMPTS.lock().unwrap_or_else(PoisonError::into_inner));
    attempts.into_iter().flat_map(|(_, attempt)| attempt).for_each(|host| host.disconnect());
}
