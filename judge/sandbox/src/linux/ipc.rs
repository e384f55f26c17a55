//! Messages between the judge and a sandbox: a length, then JSON, with descriptors attached.

use std::io::{self, IoSlice, IoSliceMut, Read};
use std::mem::MaybeUninit;
use std::os::fd::{BorrowedFd, OwnedFd};
use std::os::unix::net::UnixStream;
use std::time::Duration;

use rustix::event::{PollFd, PollFlags, Timespec, poll};
use rustix::io::retry_on_intr;
use rustix::net::{
    RecvAncillaryBuffer, RecvAncillaryMessage, RecvFlags, SendAncillaryBuffer,
    SendAncillaryMessage, SendFlags, recvmsg, sendmsg,
};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use crate::Error;

const ANCILLARY: usize = rustix::cmsg_space!(ScmRights(2));

/// A message from the judge to a monitor.
#[derive(Deserialize, Serialize)]
pub(super) enum Request {
    /// Comes with standard input and output, and is answered with a `Result<Outcome, Error>`.
    Run(Invocation),
    /// Ends the run, if it has not ended already.
    Cancel,
}

/// The parts of a [`Job`](crate::Job) that travel as JSON.
#[derive(Deserialize, Serialize)]
pub(super) struct Invocation {
    pub(super) command: Vec<String>,
    pub(super) environment: Vec<(String, String)>,
    pub(super) is_shielded: bool,
}

pub(super) fn send(
    socket: &UnixStream,
    message: &impl Serialize,
    descriptors: &[BorrowedFd<'_>],
) -> io::Result<()> {
    let body = serde_json::to_vec(message)?;
    let frame = [&body.len().to_ne_bytes()[..], &body].concat();
    let mut space = [MaybeUninit::uninit(); ANCILLARY];
    let mut ancillary = SendAncillaryBuffer::new(&mut space);
    if !descriptors.is_empty() {
        ancillary.push(SendAncillaryMessage::ScmRights(descriptors));
    }
    let mut rest = &frame[..];
    while !rest.is_empty() {
        let slices = [IoSlice::new(rest)];
        let sent = retry_on_intr(|| sendmsg(socket, &slices, &mut ancillary, SendFlags::NOSIGNAL))?;
        rest = &rest[sent..];
        ancillary.clear();
    }
    Ok(())
}

/// The next message, or `None` once the other end has closed.
pub(super) fn receive<T: DeserializeOwned>(
    mut socket: &UnixStream,
) -> io::Result<Option<(T, Vec<OwnedFd>)>> {
    let mut length = [0; size_of::<usize>()];
    let mut space = [MaybeUninit::uninit(); ANCILLARY];
    let mut ancillary = RecvAncillaryBuffer::new(&mut space);
    let flags = RecvFlags::CMSG_CLOEXEC;
    let slices = &mut [IoSliceMut::new(&mut length)];
    let received = retry_on_intr(|| recvmsg(socket, slices, &mut ancillary, flags))?;
    if received.bytes == 0 {
        return Ok(None);
    }
    let mut descriptors = Vec::new();
    for message in ancillary.drain() {
        if let RecvAncillaryMessage::ScmRights(rights) = message {
            descriptors.extend(rights);
        }
    }
    socket.read_exact(&mut length[received.bytes..])?;
    let mut body = vec![0; usize::from_ne_bytes(length)];
    socket.read_exact(&mut body)?;
    Ok(Some((serde_json::from_slice(&body)?, descriptors)))
}

/// Returns the exit status for `result`. An error is sent to the judge as the next reply.
pub(super) fn report_error(socket: &UnixStream, result: Result<i32, Error>) -> i32 {
    result.unwrap_or_else(|error| {
        let _ = send(socket, &Err::<(), _>(error), &[]);
        1
    })
}

/// Waits up to `timeout` for a message, or for the other end to close.
pub(super) fn is_readable(socket: &UnixStream, timeout: Duration) -> bool {
    let timeout = Timespec::try_from(timeout).ok();
    poll(&mut [PollFd::new(socket, PollFlags::IN)], timeout.as_ref()).is_ok_and(|ready| ready > 0)
}
