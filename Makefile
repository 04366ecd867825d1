# make            build the foreign libraries, and compile the generator
# make demo       show the solver and the generator
# make test       run the tests; AREA=solver runs tests/solver/ alone
# make lint       run rustfmt, clippy, SWI-Prolog's check and shellcheck
# make stress     run the long forms of the load tests
# make bench [PROJECTS=FOLDER] [FIXES=FOLDER]
#                 run the benchmarks; see docs/generator-benchmarks.md
# make corpus DIR=FOLDER [ARGS=...]
#                 generate and run tests for every program in a folder
# make dist       write the pack archive of the last commit
# make dist-binary [ARCHS=x86_64]
#                 write one with the libraries for Linux, into dist/
#
# SWIPL=/path/to/swipl picks the Prolog to run. On Debian, demo, test, lint, stress
# and bench install the system packages they lack. No other target does.

SWIPL ?= swipl
CARGO ?= cargo
CARGO_TARGET_DIR ?= target

NAME := selective_unification
VERSION := $(shell sed -n "s/^version('\(.*\)')\.$$/\1/p" pack.pl)
PROLOG := "$(SWIPL)" -p library=prolog
# Through sh, because an archive may be unpacked without its modes.
REQUIRE := sh scripts/require
BUILD_TOOLS := swipl cargo cc

# Expanded late, since Prolog may be installed only by then. pack_install/2 sets both.
runtime = $(shell "$(SWIPL)" --dump-runtime-variables | sed -n 's/^$(1)="\(.*\)";$$/\1/p')
SWIPL_MODULE_DIR ?= lib/$(call runtime,PLARCH)
SWIPL_MODULE_EXT ?= $(call runtime,PLSOEXT)
CRATES := $(NAME) concolic
BUILT_EXT = $(if $(filter Darwin,$(shell uname)),dylib,so)

.PHONY: build tools setup demo test lint stress bench corpus dist dist-binary check install clean distclean
.NOTPARALLEL:

# A library is replaced by a rename: writing into it would crash whoever has it loaded.
build: tools
	$(CARGO) build --release --locked --lib $(CRATES:%=-p %) --target-dir "$(CARGO_TARGET_DIR)"
	@mkdir -p "$(SWIPL_MODULE_DIR)"
	@for crate in $(CRATES); do \
	    built="$(CARGO_TARGET_DIR)/release/lib$$crate.$(BUILT_EXT)"; \
	    library="$(SWIPL_MODULE_DIR)/$$crate.$(SWIPL_MODULE_EXT)"; \
	    cmp -s "$$built" "$$library" || \
	        { cp "$$built" "$$library.$$$$" && mv -f "$$library.$$$$" "$$library"; } || exit; \
	done
	@find prolog -name '*.qlf' -delete # Prolog would prefer these, which fit one version.
	"$(SWIPL)" -f none --packs=false scripts/compile.pl

tools:
	@$(REQUIRE) $(BUILD_TOOLS)

setup:
	@$(REQUIRE) --install $(BUILD_TOOLS)

demo: setup build
	@$(PROLOG) examples/demo.pl

test: setup build
	$(if $(AREA),,$(CARGO) test --locked --workspace --no-default-features)
	$(PROLOG) tests/run.pl $(AREA)

lint: setup build
	@$(REQUIRE) --install rustfmt clippy shellcheck
	sh scripts/lint

stress: setup build
	@$(REQUIRE) --install valgrind
	$(PROLOG) tests/run.pl --long load

# One that misses its target does not stop the others.
bench: setup build
	@$(REQUIRE) --install z3 faketime
	@status=0; \
	run() { name=$$1; shift; echo "== $$name"; $(PROLOG) "benches/$$name.pl" "$$@" || status=1; }; \
	for name in solver generator mutation scale libraries; do run $$name; done; \
	for name in search findings; do run $$name $(if $(PROJECTS),"--projects=$(PROJECTS)"); done; \
	for name in $(if $(PROJECTS),projects mutation_project mutation_suites update); do run $$name "$(PROJECTS)"; done; \
	$(if $(FIXES),run fixes "$(FIXES)";) \
	exit $$status

corpus: build
	$(if $(DIR),,$(error Name a folder of programs: make corpus DIR=FOLDER))
	$(PROLOG) benches/corpus.pl $(ARGS) "$(DIR)"

dist:
	git archive --format=tgz --prefix=$(NAME)-$(VERSION)/ --output=$(NAME)-$(VERSION).tgz HEAD

dist-binary:
	@$(REQUIRE) cargo cc git
	sh scripts/dist-binary $(NAME)-$(VERSION) $(CRATES)

# pack_install/2 runs the default target, check and install; pack_rebuild/1 runs
# distclean first.

check: build
	$(PROLOG) examples/demo.pl >/dev/null

install: build
	chmod +x bin/concolic

clean:
	rm -rf target

# The libraries stay unless there are tools to build them again.
distclean: tools clean
	rm -rf lib dist $(NAME)-*.tgz
