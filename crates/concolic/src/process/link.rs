//! One end of a connection between the driver and a process that serves it.
//!
//! A link is no Prolog stream, so the program under test cannot find, close or write to it.

use std::io::{self, IoSlice, IoSliceMut, Read, Write};
use std::os::fd::{AsFd, AsRawFd, BorrowedFd, FromRawFd, OwnedFd, RawFd};
use std::os::unix::net::UnixStream;
use std::sync::Mutex;
use std::time::Duration;

use nix::errno::Errno;
use nix::fcntl::{fcntl, FcntlArg, FdFlag};
use nix::poll::{poll, PollFd, PollFlags, PollTimeout};
use nix::sys::socket::{recvmsg, sendmsg, ControlMessage, ControlMessageOwned, MsgFlags};

use super::status::SharedStatus;

pub struct Link {
    socket: UnixStream,
    /// A thread of the program under test may report a file that it reads.
    sending: Mutex<()>,
    pub status: SharedStatus,
}

impl Link {
    pub fn pair() -> io::Result<(Self, Self)> {
        let (near, far) = UnixStream::pair()?;
        let status = SharedStatus::new()?;
        let far = Self::from_descriptors(far.into(), status.file().try_clone_to_owned()?)?;
        Ok((Self { socket: near, sending: Mutex::default(), status }, far))
    }

    pub fn from_descriptors(socket: OwnedFd, status: OwnedFd) -> io::Result<Self> {
        for descriptor in [&socket, &status] {
            fcntl(descriptor, FcntlArg::F_SETFD(FdFlag::FD_CLOEXEC))?;
        }
        Ok(Self {
            socket: socket.into(),
            sending: Mutex::default(),
            status: SharedStatus::open(status.into())?,
        })
    }

    /// The socket, and the file behind the shared status.
    pub fn descriptors(&self) -> [BorrowedFd<'_>; 2] {
        [self.socket.as_fd(), self.status.file()]
    }

    pub fn send(&self, message: &[u8]) -> io::Result<()> {
        let _alone = self.sending.lock();
        (&self.socket).write_all(&[&message.len().to_ne_bytes(), message].concat())
    }

    /// Waits for the next message. An error means that the other end is gone.
    pub fn receive(&self) -> io::Result<Vec<u8>> {
        let mut length = [0; size_of::<usize>()];
        (&self.socket).read_exact(&mut length)?;
        let mut message = vec![0; usize::from_ne_bytes(length)];
        (&self.socket).read_exact(&mut message)?;
        Ok(message)
    }

    /// Hands `other` to the far end, which must [`take`](Self::take) it next.
    pub fn pass(&self, other: &Self) -> io::Result<()> {
        let rights = other.descriptors().map(|descriptor| descriptor.as_raw_fd());
        let control = [ControlMessage::ScmRights(&rights)];
        let byte = [IoSlice::new(b"+")];
        sendmsg::<()>(self.socket.as_raw_fd(), &byte, &control, MsgFlags::empty(), None)?;
        Ok(())
    }

    pub fn take(&self) -> io::Result<Self> {
        let mut byte = [0];
        let mut data = [IoSliceMut::new(&mut byte)];
        let mut space = nix::cmsg_space!([RawFd; 2]);
        let socket = self.socket.as_raw_fd();
        let message = loop {
            match recvmsg::<()>(socket, &mut data, Some(&mut space), MsgFlags::empty()) {
                Err(Errno::EINTR) => continue,
                received => break received?.cmsgs()?.next(),
            }
        };
        let Some(ControlMessageOwned::ScmRights(rights)) = message else {
            return Err(io::Error::other("no link was passed"));
        };
        // SAFETY: the kernel has just opened these descriptors for us, so nobody else owns them.
        let owned = rights.into_iter().map(|raw| unsafe { OwnedFd::from_raw_fd(raw) });
        let [socket, status] = owned.collect::<Vec<_>>().try_into().map_err(|_| Errno::EMFILE)?;
        Self::from_descriptors(socket, status)
    }
}

/// The position of a link that has a message or has been closed. `None` after `patience`, or
/// when a signal arrives.
pub fn first_ready<'a>(
    links: impl Iterator<Item = &'a Link>,
    patience: Duration,
) -> io::Result<Option<usize>> {
    let mut polled: Vec<_> =
        links.map(|link| PollFd::new(link.socket.as_fd(), PollFlags::POLLIN)).collect();
    match poll(&mut polled, PollTimeout::try_from(patience).unwrap_or(PollTimeout::MAX)) {
        Ok(_) => Ok(polled.iter().position(|socket| socket.any() != Some(false))),
        Err(Errno::EINTR) => Ok(None),
        Err(error) => Err(error.into()),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const AMPLE: Duration = Duration::from_secs(600);

    #[test]
    fn messages_of_two_threads_arrive_whole() {
        let (near, far) = Link::pair().unwrap();
        // Each is larger than the socket's buffer.
        let messages = [vec![1; 1 << 20], vec![2; 1 << 21]];
        let mut received = std::thread::scope(|scope| {
            for message in &messages {
                scope.spawn(|| near.send(message).unwrap());
            }
            [far.receive().unwrap(), far.receive().unwrap()]
        });
        received.sort();
        assert!(received == messages);
    }

    #[test]
    fn what_was_sent_outlives_its_sender() {
        let (near, far) = Link::pair().unwrap();
        near.send(b"").unwrap();
        drop(near);
        assert_eq!(far.receive().unwrap(), b"");
        assert_eq!(far.receive().unwrap_err().kind(), io::ErrorKind::UnexpectedEof);
    }

    #[test]
    fn a_link_is_ready_with_a_message_or_when_it_is_closed() {
        let ((one, of_one), (two, of_two)) = (Link::pair().unwrap(), Link::pair().unwrap());
        let ready = |patience| first_ready([&one, &two].into_iter(), patience).unwrap();
        assert_eq!(ready(Duration::ZERO), None);
        of_two.send(b"news").unwrap();
        assert_eq!(ready(AMPLE), Some(1));
        two.receive().unwrap();
        drop(of_one);
        assert_eq!(ready(AMPLE), Some(0));
    }

    #[test]
    fn a_link_is_passed_with_its_status() {
        let ((driver, server), (near, far)) = (Link::pair().unwrap(), Link::pair().unwrap());
        driver.pass(&far).unwrap();
        drop(far);
        let taken = server.take().unwrap();
        near.status.interrupt();
        near.send(b"hello").unwrap();
        assert_eq!(taken.receive().unwrap(), b"hello");
        assert!(taken.status.interrupted() && !server.status.interrupted());
    }
}
