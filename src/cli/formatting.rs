//! `--fmt`: tidies files in place, each whole or not at all.

use std::ffi::OsStr;

use dvr_platform::{files, signals};
use dvr_runtime::world::reason;

use super::options::Options;
use super::{Status, path_and_name, read_source, streams};
use crate::front::web;
use crate::world::{encode, save};
use crate::{ErrorKind, Language};

/// Goes through all the files, and gives the worst status.
pub fn run(options: &Options) -> Status {
    signals::survive_large_writes();
    let all = options.words.iter().flat_map(|word| files::expand_wildcards(word));
    let statuses = all.map(|file| tidy(options, &file).err().unwrap_or(Status::SUCCESS));
    let lack = || Status::USAGE.because("`--fmt` needs a FILE, or `-` for standard input".into());
    statuses.max().unwrap_or_else(lack)
}

fn tidy(options: &Options, file: &OsStr) -> Result<(), Status> {
    let (path, name) = path_and_name(file);
    let refuse =
        |status: Status, why: &str| status.because(format!("cannot format `{name}`: {why}"));
    if web::is_page(&*name) {
        return Err(refuse(Status::USAGE, "it is a web page, and `--fmt` takes only programs"));
    }
    let language = options.lang.or_else(|| Language::from_path(file));
    if language.is_none() && path.is_some_and(|path| path.extension().is_some()) {
        // Prose can be a program by chance.
        return Err(refuse(Status::USAGE, "its extension is no language's; `--lang` names one"));
    }
    let (language, (old, decoded)) =
        (language.unwrap_or_default(), read_source(options, path, &name)?);
    let formatted = options.engine().language(language).build().format(&name, &decoded.text);
    let unknown = || refuse(Status::USAGE, &format!("`--fmt` knows DVR and Virth, not {language}"));
    let formatted = formatted.ok_or_else(unknown)?.map_err(|error| fail(&error))?;
    let new = encode::like(&old, &decoded, &formatted).ok_or_else(|| {
        refuse(Status::FAILURE, "saving it in its encoding would change its text")
    })?;
    match path {
        _ if options.check && new != old => {
            streams::say(&format!("{} would change", dvr_runtime::format::printable(&name)));
            Err(Status::FAILURE)
        }
        _ if options.check => Ok(()),
        None => streams::print(&new).map_err(|error| fail(&error)),
        Some(_) if new == old => Ok(()),
        Some(path) => save(path, &new).map_err(|error| {
            Status::FAILURE.because(format!("cannot write `{name}`: {}", reason(&error)))
        }),
    }
}

fn fail(error: &crate::Error) -> Status {
    if error.kind() == ErrorKind::OutputClosed {
        return Status::SUCCESS;
    }
    streams::report(error);
    Status::FAILURE
}
