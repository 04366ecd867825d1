//! The constants of `SWI-Prolog.h` and `SWI-Stream.h`.

macro_rules! constants {
    ($($name:ident = $value:literal,)*) => {
        $(pub const $name: u32 = $value;)*

        #[cfg(test)]
        pub(crate) const CONSTANTS: &[(&str, u32)] = &[$((stringify!($name), $value)),*];
    };
}

constants! {
    PL_VERSION_SYSTEM = 1,
    PL_VERSION_FLI = 2,
    PL_FLI_VERSION = 2,
    TRUE = 1,

    // Kinds of term
    PL_VARIABLE = 1,
    PL_ATOM = 2,
    PL_INTEGER = 3,
    PL_RATIONAL = 4,
    PL_FLOAT = 5,
    PL_STRING = 6,
    PL_TERM = 7,
    PL_NIL = 8,
    PL_BLOB = 9,
    PL_LIST_PAIR = 10,
    PL_LIST = 12,
    PL_PARTIAL_LIST = 41,
    PL_CYCLIC_TERM = 42,
    PL_NOT_A_LIST = 43,
    PL_DICT = 44,

    // Terms as text
    CVT_ATOM = 0x1,
    CVT_STRING = 0x2,
    CVT_INTEGER = 0x8,
    CVT_RATIONAL = 0x10,
    CVT_FLOAT = 0x20,
    CVT_WRITE_CANONICAL = 0x100,
    CVT_WRITEQ = 0x200,
    CVT_EXCEPTION = 0x1000,
    BUF_DISCARDABLE = 0,
    BUF_ALLOW_STACK = 0x4_0000,
    REP_ISO_LATIN_1 = 0,
    REP_UTF8 = 0x10_0000,

    // Foreign predicates
    PL_FA_NOTRACE = 0x1,
    PL_FA_TRANSPARENT = 0x2,
    PL_FA_NONDETERMINISTIC = 0x4,
    PL_FA_VARARGS = 0x8,
    PL_FA_META = 0x40,
    PL_FIRST_CALL = 0,
    PL_PRUNED = 1,
    PL_REDO = 2,

    // Queries and engines
    PL_Q_NORMAL = 0x2,
    PL_Q_NODEBUG = 0x4,
    PL_Q_CATCH_EXCEPTION = 0x8,
    PL_Q_PASS_EXCEPTION = 0x10,
    PL_Q_EXT_STATUS = 0x40,
    PL_ENGINE_SET = 0,
    PL_ENGINE_INVAL = 2,
    PL_ENGINE_INUSE = 3,

    // Blobs
    PL_BLOB_MAGIC = 0x7529_3a01,
    PL_BLOB_UNIQUE = 0x1,
    PL_BLOB_TEXT = 0x2,
    PL_BLOB_NOCOPY = 0x4,

    // Streams
    SIO_INPUT = 0x40,
    SIO_OUTPUT = 0x80,
    ENC_OCTET = 1,
    ENC_ANSI = 4,
    ENC_UTF8 = 5,
}
