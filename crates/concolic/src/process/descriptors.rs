//! Cutting a fork off from the files, pipes and sockets that it inherited.

use std::fs::{self, File, OpenOptions};
use std::io::{self, Seek, SeekFrom};
use std::os::fd::{AsRawFd, RawFd};
use std::path::PathBuf;

use nix::errno::Errno;

const STANDARD: [RawFd; 3] = [0, 1, 2];

pub fn silence_standard_streams() -> io::Result<()> {
    let null = null_device()?;
    STANDARD.into_iter().try_for_each(|descriptor| replace(descriptor, &null))
}

/// Leaves each descriptor but `own` open, and unable to change anything. A file that can be
/// read is opened anew, as a fork shares its position with the parent. All others become the
/// null device, and are returned.
pub fn detach(own: &[RawFd]) -> io::Result<Vec<RawFd>> {
    let mut cut = Vec::new();
    let inherited = open_descriptors()?;
    let null = null_device()?;
    for descriptor in inherited {
        if own.contains(&descriptor) || STANDARD.contains(&descriptor) {
            continue;
        }
        if let Some(copy) = private_copy(descriptor) {
            replace(descriptor, &copy)?;
        } else {
            replace(descriptor, &null)?;
            cut.push(descriptor);
        }
    }
    Ok(cut)
}

fn open_descriptors() -> io::Result<Vec<RawFd>> {
    let mut listed: Vec<RawFd> = fs::read_dir("/dev/fd")
        .or_else(|_| fs::read_dir("/proc/self/fd"))?
        .filter_map(|entry| entry.ok()?.file_name().to_str()?.parse().ok())
        .collect();
    // The list has the descriptor through which it was read.
    listed.retain(|&descriptor| access_mode(descriptor).is_some());
    Ok(listed)
}

fn private_copy(descriptor: RawFd) -> Option<File> {
    let path = path_of(descriptor)?;
    if access_mode(descriptor)? == libc::O_WRONLY || !fs::metadata(&path).ok()?.is_file() {
        return None;
    }
    // SAFETY: this only asks for the position, whatever the descriptor is.
    let position = unsafe { libc::lseek(descriptor, 0, libc::SEEK_CUR) };
    let mut copy = File::open(path).ok()?;
    copy.seek(SeekFrom::Start(position.try_into().ok()?)).ok()?;
    Some(copy)
}

/// A name by which the file can be opened anew. `/dev/fd` would share its position.
#[cfg(not(target_os = "macos"))]
fn path_of(descriptor: RawFd) -> Option<PathBuf> {
    Some(format!("/proc/self/fd/{descriptor}").into())
}

#[cfg(target_os = "macos")]
fn path_of(descriptor: RawFd) -> Option<PathBuf> {
    use nix::fcntl::{fcntl, FcntlArg};

    // SAFETY: the descriptor was found open, and this process has no thread that could close it.
    let open = unsafe { std::os::fd::BorrowedFd::borrow_raw(descriptor) };
    let mut path = PathBuf::new();
    fcntl(open, FcntlArg::F_GETPATH(&mut path)).ok()?;
    Some(path)
}

fn access_mode(descriptor: RawFd) -> Option<libc::c_int> {
    // SAFETY: this only asks for flags, and fails on a descriptor that is not open.
    let flags = unsafe { libc::fcntl(descriptor, libc::F_GETFL) };
    Errno::result(flags).ok().map(|flags| flags & libc::O_ACCMODE)
}

fn replace(descriptor: RawFd, file: &File) -> io::Result<()> {
    // SAFETY: the descriptor stays open, so its owner may go on using it and close it.
    Errno::result(unsafe { libc::dup2(file.as_raw_fd(), descriptor) })?;
    Ok(())
}

fn null_device() -> io::Result<File> {
    OpenOptions::new().read(true).write(true).open("/dev/null")
}

#[cfg(test)]
mod tests {
    use std::io::Read;
    use std::os::unix::net::UnixStream;

    use super::*;

    #[test]
    fn a_private_copy_reads_on_alone_and_cannot_write() {
        let named = tempfile::NamedTempFile::new().unwrap();
        fs::write(&named, "one two").unwrap();
        let mut file = named.as_file();
        file.seek(SeekFrom::Start(4)).unwrap();
        let mut copy = private_copy(file.as_raw_fd()).unwrap();
        let mut rest = String::new();
        copy.read_to_string(&mut rest).unwrap();
        assert_eq!((rest.as_str(), file.stream_position().unwrap()), ("two", 4));
        assert_eq!(access_mode(copy.as_raw_fd()), Some(libc::O_RDONLY));
    }

    #[test]
    fn a_log_and_a_socket_have_no_private_copy() {
        let named = tempfile::NamedTempFile::new().unwrap();
        let log = OpenOptions::new().append(true).open(&named).unwrap();
        let (socket, _) = UnixStream::pair().unwrap();
        for descriptor in [log.as_raw_fd(), socket.as_raw_fd()] {
            assert!(open_descriptors().unwrap().contains(&descriptor));
            assert!(private_copy(descriptor).is_none());
        }
    }
}
