//! What Prolog cannot do with files: keep a mode, and handle names in any encoding.

use std::ffi::OsStr;
use std::fs::{self, DirBuilder, File, OpenOptions};
use std::io;
use std::os::unix::ffi::OsStrExt;
use std::os::unix::fs::{fchown, symlink, DirBuilderExt, MetadataExt, OpenOptionsExt};
use std::path::{Path, PathBuf};

/// An ignored file or folder beyond either size is linked and not copied.
const MOST_FILES: u64 = 2000;
const MOST_BYTES: u64 = 64 << 20;

/// Creates a folder that only this user can read.
pub fn create_folder(folder: &Path) -> io::Result<()> {
    DirBuilder::new().mode(0o700).create(folder)
}

/// Removes all that is in `folder`. Links are not followed.
pub fn empty_folder(folder: &Path) -> io::Result<()> {
    fs::read_dir(folder)?.try_for_each(|entry| {
        let entry = entry?;
        let remove = if entry.file_type()?.is_dir() { fs::remove_dir_all } else { fs::remove_file };
        remove(entry.path())
    })
}

/// Creates an empty `draft` that is to replace `target`, with its mode and, if we may, its owner.
pub fn create_draft(draft: &Path, target: &Path) -> io::Result<()> {
    let Ok(old) = fs::metadata(target) else { return File::create_new(draft).map(drop) };
    let file = OpenOptions::new().write(true).create_new(true).mode(0o600).open(draft)?;
    let _ = fchown(&file, Some(old.uid()), Some(old.gid()))
        .or_else(|_| fchown(&file, None, Some(old.gid())));
    file.set_permissions(old.permissions())
}

/// Makes `copy`, a checkout of the working tree `tree`, stand where that does. The folders above
/// it get links to the neighbours of `tree`, and its own links into `tree` lead into itself.
/// The path of `copy` ends in that of `tree`.
pub fn stand_in(tree: &Path, copy: &Path) -> io::Result<()> {
    for (real, mirror) in tree.ancestors().zip(copy.ancestors()).skip(1) {
        // What we cannot list, the program could reach only by an absolute path.
        for entry in fs::read_dir(real).into_iter().flatten().flatten() {
            let link = mirror.join(entry.file_name());
            if fs::symlink_metadata(&link).is_err() {
                symlink(entry.path(), link)?;
            }
        }
    }
    redirect_links(copy, tree, copy)
}

fn redirect_links(folder: &Path, tree: &Path, copy: &Path) -> io::Result<()> {
    for entry in fs::read_dir(folder)? {
        let entry = entry?;
        let (path, kind) = (entry.path(), entry.file_type()?);
        if kind.is_dir() {
            redirect_links(&path, tree, copy)?;
        } else if kind.is_symlink() {
            if let Some(inner) = place_in(tree, &fs::read_link(&path)?) {
                fs::remove_file(&path)?;
                symlink(copy.join(inner), &path)?;
            }
        }
    }
    Ok(())
}

/// Where in `tree` the absolute `target` is, also if it gets there through a link or is gone.
fn place_in(tree: &Path, target: &Path) -> Option<PathBuf> {
    let starts: Vec<_> = target.ancestors().filter(|start| start.is_absolute()).collect();
    starts.into_iter().rev().find_map(|start| {
        let inner = start.canonicalize().ok()?.strip_prefix(tree).ok()?.to_owned();
        Some(inner.components().chain(target.strip_prefix(start).ok()?.components()).collect())
    })
}

/// Gives `copy` those of the files and folders of `tree` that it lacks. `names` are relative,
/// and each ends in a zero byte.
pub fn supply(tree: &Path, copy: &Path, names: &[u8]) -> io::Result<()> {
    for name in names.split(|&byte| byte == 0).filter(|name| !name.is_empty()) {
        let name: PathBuf = Path::new(OsStr::from_bytes(name)).components().collect();
        // A link or a file of the revision may be where the working tree has a folder.
        let mut above = name.ancestors().skip(1).map(|folder| copy.join(folder));
        if above.all(|folder| fs::symlink_metadata(folder).map_or(true, |found| found.is_dir())) {
            let to = copy.join(&name);
            to.parent().map_or(Ok(()), fs::create_dir_all)?;
            supply_one(&tree.join(&name), &to)?;
        }
    }
    Ok(())
}

/// A copy keeps what the old version writes out of the working tree.
fn supply_one(from: &Path, to: &Path) -> io::Result<()> {
    let Ok(found) = fs::symlink_metadata(from) else { return Ok(()) };
    if is_compiled(from) || to.starts_with(from) {
        Ok(())
    } else if let Ok(own) = fs::symlink_metadata(to) {
        if own.is_dir() && found.is_dir() {
            supply_entries(from, to)?;
        }
        Ok(())
    } else if found.is_symlink() {
        symlink(fs::read_link(from)?, to)
    } else if !is_small(from, &mut (MOST_FILES, MOST_BYTES)) {
        symlink(from, to)
    } else if found.is_dir() {
        fs::create_dir(to)?;
        supply_entries(from, to)
    } else if found.is_file() && File::open(from).is_ok() {
        fs::copy(from, to).map(drop)
    } else {
        symlink(from, to)
    }
}

fn supply_entries(from: &Path, to: &Path) -> io::Result<()> {
    fs::read_dir(from)?.try_for_each(|entry| {
        let name = entry?.file_name();
        supply_one(&from.join(&name), &to.join(&name))
    })
}

/// Prolog would take such a file, which holds the new version, in place of the old source.
fn is_compiled(file: &Path) -> bool {
    file.extension() == Some(OsStr::new("qlf"))
        && ["pl", "prolog"].iter().any(|source| file.with_extension(source).exists())
}

/// Whether `path` fits into `room`, a number of files and of bytes, from which it is taken.
fn is_small(path: &Path, room: &mut (u64, u64)) -> bool {
    let Ok(found) = fs::symlink_metadata(path) else { return false };
    let Some(left) = room.0.checked_sub(1).zip(room.1.checked_sub(found.len())) else {
        return false;
    };
    *room = left;
    !found.is_dir()
        || fs::read_dir(path)
            .is_ok_and(|entries| entries.flatten().all(|entry| is_small(&entry.path(), room)))
}

#[cfg(test)]
mod tests {
    use std::os::unix::fs::PermissionsExt;

    use tempfile::TempDir;

    use super::*;

    /// An empty working tree and its empty copy, which last as long as the first part.
    fn tree_and_copy() -> (TempDir, PathBuf, PathBuf) {
        let folder = TempDir::new().unwrap();
        let root = folder.path().canonicalize().unwrap();
        let tree = root.join("work/app");
        let copy = root.join("old").join(tree.strip_prefix("/").unwrap());
        [&tree, &copy].into_iter().try_for_each(fs::create_dir_all).unwrap();
        (folder, tree, copy)
    }

    fn write(folder: &Path, name: impl AsRef<Path>, text: &str) {
        let file = folder.join(name);
        fs::create_dir_all(file.parent().unwrap()).unwrap();
        fs::write(file, text).unwrap();
    }

    fn read(folder: &Path, name: impl AsRef<Path>) -> String {
        fs::read_to_string(folder.join(name)).unwrap()
    }

    #[test]
    fn a_draft_has_the_mode_of_its_target_and_replaces_nothing() {
        let (_folder, tree, _) = tree_and_copy();
        write(&tree, "target", "mine");
        let (draft, target) = (tree.join("draft"), tree.join("target"));
        fs::set_permissions(&target, fs::Permissions::from_mode(0o751)).unwrap();
        create_draft(&draft, &target).unwrap();
        assert_eq!(fs::metadata(&draft).unwrap().mode() & 0o777, 0o751);
        for other in [draft, tree.join("absent")] {
            let error = create_draft(&target, &other).unwrap_err();
            assert_eq!(error.kind(), io::ErrorKind::AlreadyExists);
        }
        assert_eq!(read(&tree, "target"), "mine");
    }

    #[test]
    fn a_copy_has_the_neighbours_of_the_tree_and_its_own_links() {
        let (_folder, tree, copy) = tree_and_copy();
        write(&tree, "../shared", "neighbour");
        write(&tree, "data", "new");
        write(&copy, "data", "old");
        symlink(&tree, tree.join("../alias")).unwrap();
        symlink(tree.join("data"), copy.join("direct")).unwrap();
        symlink(tree.with_file_name("alias").join("data"), copy.join("indirect")).unwrap();
        stand_in(&tree, &copy).unwrap();
        let texts =
            ["../shared", "../app/data", "direct", "indirect"].map(|name| read(&copy, name));
        assert_eq!(texts, ["neighbour", "old", "old", "old"]);
    }

    #[test]
    fn a_copy_is_supplied_with_what_it_lacks() {
        let (_folder, tree, copy) = tree_and_copy();
        for name in ["data/kept", "data/deep/extra", "m.pl", "m.qlf", "alone.qlf"] {
            write(&tree, name, "new");
        }
        write(&copy, "data/kept", "old");
        supply(&tree, &copy, b"data/\0m.qlf\0alone.qlf\0gone\0").unwrap();
        let texts = ["data/kept", "data/deep/extra", "alone.qlf"].map(|name| read(&copy, name));
        assert_eq!(texts, ["old", "new", "new"]);
        assert!(!copy.join("m.qlf").exists());
        write(&copy, "data/deep/extra", "changed");
        assert_eq!(read(&tree, "data/deep/extra"), "new");
    }

    #[test]
    fn a_large_file_is_linked() {
        let (_folder, tree, copy) = tree_and_copy();
        File::create(tree.join("large")).unwrap().set_len(MOST_BYTES + 1).unwrap();
        supply(&tree, &copy, b"large\0").unwrap();
        assert_eq!(fs::read_link(copy.join("large")).unwrap(), tree.join("large"));
    }

    #[test]
    fn nothing_is_supplied_through_a_link_of_the_revision() {
        let (_folder, tree, copy) = tree_and_copy();
        write(&tree, "data/rates", "new");
        let outside = tree.with_file_name("outside");
        fs::create_dir(&outside).unwrap();
        symlink(&outside, copy.join("data")).unwrap();
        supply(&tree, &copy, b"data/rates\0data\0").unwrap();
        assert_eq!(fs::read_dir(outside).unwrap().count(), 0);
    }
}
