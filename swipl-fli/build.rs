//! Generates the bindings from the headers of the SWI-Prolog that `$SWIPL`
//! names, or else of the `swipl` on the `PATH`.

use std::{env, error::Error, fs, path::PathBuf, process::Command};

use quote::{quote, ToTokens};
use syn::{FnArg, ForeignItem, Item, ReturnType, Signature, Type};

type Result<T> = std::result::Result<T, Box<dyn Error>>;

/// Functions that `src/lib.rs` adapts by hand.
const ADAPTED: [&str; 2] = ["PL_new_term_refs", "PL_register_foreign_in_module"];

fn main() {
    if let Err(error) = generate() {
        eprintln!("{error}");
        std::process::exit(1);
    }
}

fn generate() -> Result<()> {
    let prolog = Prolog::find()?;
    let include = PathBuf::from(prolog.variable("PLBASE")?).join("include");
    // The folder, not the headers: a package upgrade back-dates its files.
    println!("cargo:rerun-if-changed={}", include.display());

    // An ELF library takes Prolog's symbols from the process that loads it. Left
    // unlinked, one built for another version still loads far enough to say so.
    if env::var("CARGO_CFG_TARGET_VENDOR")? == "apple" {
        println!("cargo:rustc-link-search={}", prolog.variable("PLLIBDIR")?);
        println!("cargo:rustc-link-lib=swipl");
    }

    let raw = bindgen::builder()
        .header_contents("swipl.h", "#include <SWI-Stream.h>\n#include <SWI-Prolog.h>\n")
        .clang_arg(format!("-I{}", include.display()))
        .allowlist_file(".*SWI-(Prolog|Stream)\\.h")
        .formatter(bindgen::Formatter::None)
        .layout_tests(false)
        .generate()?
        .to_string();

    let out = PathBuf::from(env::var_os("OUT_DIR").ok_or("OUT_DIR is not set")?);
    fs::write(out.join("wrappers.rs"), wrappers(&syn::parse_file(&raw)?))?;
    fs::write(out.join("raw.rs"), raw)?;
    Ok(())
}

/// What an installed SWI-Prolog says of itself, as `NAME="value";` lines.
struct Prolog(String);

impl Prolog {
    fn find() -> Result<Self> {
        println!("cargo:rerun-if-env-changed=SWIPL");
        let mut program = PathBuf::from(env::var_os("SWIPL").unwrap_or("swipl".into()));
        if program.components().count() == 1 {
            println!("cargo:rerun-if-env-changed=PATH");
            program = env::split_paths(&env::var_os("PATH").unwrap_or_default())
                .map(|folder| folder.join(&program))
                .find(|candidate| candidate.is_file())
                .unwrap_or(program);
        }
        println!("cargo:rerun-if-changed={}", program.display());

        let output =
            Command::new(&program).arg("--dump-runtime-variables").output().map_err(|error| {
                let program = program.display();
                format!("cannot run {program}: {error}. Install SWI-Prolog, or set SWIPL.")
            })?;
        Ok(Self(String::from_utf8(output.stdout)?))
    }

    fn variable(&self, name: &str) -> Result<&str> {
        let prefix = format!("{name}=\"");
        self.0
            .lines()
            .find_map(|line| line.strip_prefix(&prefix)?.strip_suffix("\";"))
            .ok_or_else(|| format!("`swipl --dump-runtime-variables` gave no {name}").into())
    }
}

/// The source of a `c_int` wrapper for each fixed-arity function that returns `bool`.
fn wrappers(raw: &syn::File) -> String {
    raw.items
        .iter()
        .flat_map(|item| match item {
            Item::ForeignMod(block) => block.items.as_slice(),
            _ => &[],
        })
        .filter_map(|item| match item {
            ForeignItem::Fn(function) => Some(&function.sig),
            _ => None,
        })
        .filter(|signature| matches!(&signature.output, ReturnType::Type(_, ty) if is_bool(ty)))
        .filter(|signature| signature.variadic.is_none())
        .filter(|signature| !ADAPTED.iter().any(|name| signature.ident == name))
        .map(wrapper)
        .collect()
}

fn wrapper(Signature { ident, inputs, .. }: &Signature) -> String {
    let arguments = inputs.iter().filter_map(|input| match input {
        FnArg::Typed(argument) => Some(&argument.pat),
        FnArg::Receiver(_) => None,
    });
    quote! {
        #[inline]
        pub unsafe fn #ident(#inputs) -> c_int {
            c_int::from(raw::#ident(#(#arguments),*))
        }
    }
    .to_string()
}

fn is_bool(ty: &Type) -> bool {
    ty.to_token_stream().to_string() == "bool"
}
