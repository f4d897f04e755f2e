//! Running the parser within the limits, and wording its errors.

use std::borrow::Cow;
use std::cell::Cell;

use ufbx::{AllocatorOpts, ErrorType, ProgressCb, ProgressResult};

use crate::diagnostic::{Diagnostic, Place};
use crate::formats::context::Context;
use crate::formats::diagnostics::{Result, diagnostic, quoted, with_place};
use crate::formats::limits::{Limits, out_of_memory};
use crate::progress::Cancelled;

/// The parser reports its place about this many times, and an error gets the last.
const REPORTS: usize = 1 << 18;
const CUT_SHORT: &str = "the FBX file is cut short";

pub(super) fn parse(bytes: &[u8], context: &Context) -> Result<ufbx::SceneRoot> {
    let is_text = !bytes.starts_with(b"Kaydara");
    let mut bytes = Cow::from(bytes);
    // The parser ends a comment only at a line feed.
    if is_text && !bytes.contains(&b'\n') {
        bytes.to_mut().iter_mut().filter(|byte| **byte == b'\r').for_each(|byte| *byte = b'\n');
    }
    // The parser takes a list of connections that is cut short for a whole one.
    if is_text && ends_inside_a_block(&bytes) {
        return Err(diagnostic(CUT_SHORT).at(last_line(&bytes)));
    }
    let (limits, progress, read) = (context.limits(), context.progress(), Cell::new(0));
    let report = |at: &ufbx::Progress| {
        read.set(at.bytes_read);
        match progress.advance(at.bytes_read as f32 / at.bytes_total.max(1) as f32) {
            Ok(()) => ProgressResult::Continue,
            Err(Cancelled) => ProgressResult::Cancel,
        }
    };
    let interval = bytes.len() / REPORTS + 1;
    // By default the parser opens no other file.
    let options = ufbx::LoadOpts {
        temp_allocator: allocator(limits),
        result_allocator: allocator(limits),
        file_format: ufbx::FileFormat::Fbx,
        // Then every node's transform is its parent's times its own.
        inherit_mode_handling: ufbx::InheritModeHandling::HelperNodes,
        use_blender_pbr_material: true,
        skip_mesh_parts: true,
        progress_cb: ProgressCb::Ref(&report),
        progress_interval_hint: interval as u64,
        ..Default::default()
    };
    ufbx::load_memory(&bytes, options).map_err(|error| {
        let read = &bytes[..bytes.len().min(read.get() as usize)];
        let place = if is_text { last_line(read) } else { Place::Byte(read.len() as u64) };
        match refusal(&error, limits) {
            Some(refusal) => refusal,
            None => with_place(
                Some(place),
                damage(&error, !is_text && bytes.len() - read.len() <= interval),
            ),
        }
    })
}

fn last_line(text: &[u8]) -> Place {
    Place::Line(memchr::memchr_iter(b'\n', text.trim_ascii_end()).count() as u64 + 1)
}

/// Whether more braces open than close, outside strings and comments.
fn ends_inside_a_block(text: &[u8]) -> bool {
    let mut depth = 0_i64;
    for line in
        text.split(|&byte| byte == b'\n').filter(|line| memchr::memchr2(b'{', b'}', line).is_some())
    {
        let unquoted = line.split(|&byte| byte == b'"').step_by(2).flatten();
        for byte in unquoted.take_while(|&&byte| byte != b';') {
            depth += i64::from(*byte == b'{') - i64::from(*byte == b'}');
        }
    }
    depth > 0
}

pub(super) fn allocator(limits: &Limits) -> AllocatorOpts {
    // The parser takes 0 for no limit.
    let memory_limit = usize::try_from(limits.data_bytes()).unwrap_or(usize::MAX).max(1);
    AllocatorOpts { memory_limit, ..Default::default() }
}

/// The error, if it is no fault of the file's.
pub(super) fn refusal(error: &ufbx::Error, limits: &Limits) -> Option<Diagnostic> {
    match error.type_ {
        ErrorType::MemoryLimit => limits.check_data(u64::MAX).err(),
        ErrorType::OutOfMemory => Some(out_of_memory()),
        ErrorType::Cancelled => Some(Cancelled.into()),
        _ => None,
    }
}

fn damage(error: &ufbx::Error, is_at_end: bool) -> Diagnostic {
    diagnostic(match error.type_ {
        ErrorType::TruncatedFile | ErrorType::EmptyFile => CUT_SHORT.into(),
        ErrorType::UnsupportedVersion => {
            "this version of FBX is not supported, or the file is damaged".into()
        }
        ErrorType::UnrecognizedFileFormat => "the file does not start as FBX does".into(),
        _ if is_at_end => format!("{CUT_SHORT}, or damaged"),
        // The parser has no words for most faults.
        _ if error.description == "Failed to load" => {
            "the FBX data is damaged here, or in what comes just before".into()
        }
        _ => format!("the FBX data is damaged: {}", quoted(&*error.description)),
    })
}
