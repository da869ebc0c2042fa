# A compiler cache lets the dev and release builds, and other checkouts, share one build of HiGHS.
# These are expanded for each recipe, so they see a ccache that `scripts/setup` has just installed.
export CMAKE_C_COMPILER_LAUNCHER = $(shell command -v ccache)
export CMAKE_CXX_COMPILER_LAUNCHER = $(CMAKE_C_COMPILER_LAUNCHER)
export CCACHE_BASEDIR = $(CURDIR)

FTSP = "$(or $(CARGO_TARGET_DIR),target)/release/ftsp"
SYSTEM_TESTS = cargo test --locked --workspace --test system

.PHONY: run build test soak bench setup setup-tests

# Runs the demo campaign. Its results stay in ftsp's data folder, and are shown again the next time.
run: build
	$(FTSP) suite install
	$(FTSP) run campaigns/demo.toml

build: setup
	cargo build --locked --release

test: setup-tests
	cargo fmt --all --check
	cargo clippy --locked --workspace --all-targets -- -D warnings
	cargo test --locked --workspace

# Over 1,000 jobs through 60 faults. FTSP_SOAK_SEED=N chooses other faults.
soak: setup
	$(SYSTEM_TESTS) -- --ignored --nocapture long_soak

# The system's throughput, memory and use of the cores. It needs an otherwise idle machine.
bench: setup
	$(SYSTEM_TESTS) --release -- --ignored --show-output --test-threads 1 benchmark

setup:
	@sh scripts/setup

setup-tests:
	@sh scripts/setup rustfmt clippy
	@sh scripts/setup-reports
