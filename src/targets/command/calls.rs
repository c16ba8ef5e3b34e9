//! What `init` asks of a driver before it knows the call that runs a program.

use std::time::Instant;

use bigstep_spec::Error;
use serde::Deserialize;

use super::calibration::not_loaded;
use super::raw::Request;
use super::state::Command;

use crate::targets::exchange::Exchange;

/// Something that the loaded file can name.
#[derive(Clone, Debug, Deserialize)]
pub(crate) struct Definition {
    /// An expression for it, such as `run` or `Parser().parse`.
    pub name: String,
    /// The numbers of arguments, up to four, that it can be called with. It is empty for a value that is no
    /// function.
    pub arities: Vec<usize>,
}

/// A request that makes `call` on `text`. A driver takes an empty call as a question about the file itself.
/// The style (0) has no effect on a driver, and no outcome is expected.
fn request<'r>(call: &'r str, text: &str) -> Request<'r> {
    Request { call: Some(call), ..Request::new(text.to_owned(), 0, None) }
}

impl Command {
    /// What the user's file defines, or imports from the user's other files. An error says that the file could not
    /// be loaded.
    pub fn definitions(&mut self) -> Result<Vec<Definition>, Error> {
        let began = Instant::now();
        let transcript =
            self.transport.run(&self.launcher, &[request("", "definitions")]).transcripts.remove(0);
        let Some(definitions) = transcript.value.as_ref().and_then(|json| serde_json::from_str(json).ok())
        else {
            // If the command cannot be started at all, this gives the reason.
            self.starts()?;
            return Err(not_loaded(&transcript));
        };
        self.launcher.startup = Some(began.elapsed());
        Ok(definitions)
    }

    /// Makes each call on its text, up to the first that ends the process. Each pair is a call and then a text.
    pub fn try_calls(&mut self, calls: &[(&str, &str)]) -> Vec<Exchange> {
        let requests: Vec<Request> = calls.iter().map(|(call, text)| request(call, text)).collect();
        let transcripts = self.transport.run(&self.launcher, &requests).transcripts;
        if self.launcher.deadline.must_end() {
            return Vec::new();
        }
        requests
            .iter()
            .zip(transcripts)
            .map(|(request, transcript)| self.exchange(request, transcript))
            .collect()
    }
}
