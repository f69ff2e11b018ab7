# make help lists the targets, and docs/install.md and docs/testing.md explain them.
PREFIX ?= /usr/local
MAKEFLAGS += --no-builtin-rules

define HELP
make                      Build the program and libns3-mpaodv.so
make compare [ARGS=...]   Compare protocols
make run ARGS=...         Any other command of the program, such as ARGS="new ../my-protocol"
make install [PREFIX=...] Install, by default in /usr/local; make uninstall removes it
make test                 The tests that every change should pass
make lint                 Every linter
make bench                The benchmarks
make bench-ns2            The classic base beside ns-2 itself
make clean                Remove what was built
NS3_DIR=... chooses the ns-3. docs/testing.md lists the parts of the tests, and the longer ones.
endef

WITHOUT_NS3 := help clean uninstall test-rust test-units test-deep fuzz bench-router
ifneq ($(filter-out $(WITHOUT_NS3),$(or $(MAKECMDGOALS),all)),)
ns3 = $(shell NS3_DIR="$(NS3_DIR)" scripts/find-ns3 $1)
ifeq ($(NS3_DIR)$(call ns3,version 2>/dev/null),)
override NS3_DIR := $(or $(shell scripts/fetch-ns3),$(error could not fetch ns-3: install it, or set NS3_DIR))
endif
export NS3_DIR
VERSION := $(or $(call ns3,version),$(error no usable ns-3))
NS3_LIB := $(call ns3,lib)
NS3_INCLUDE := $(call ns3,include)
endif

BUILD := target/ns3-$(VERSION)
PROGRAM := $(BUILD)/release/mpaodv
MODULE := $(BUILD)/libns3-mpaodv.so
CARGO_FLAGS := --locked --release --package mpaodv --target-dir $(BUILD)

.PHONY: all help program compare run install uninstall test lint bench bench-ns2 bench-router clean
.DELETE_ON_ERROR:

all: $(MODULE)

help:
	@: $(info $(HELP))

# $(BUILD)/cxx leads to what build.rs made. Objects for another ns-3 of this version must go.
program:
	@echo "Using ns-$(VERSION) in $(NS3_LIB)" >&2 && mkdir -p $(BUILD)
	@messages=$$(cargo build $(CARGO_FLAGS) --message-format json-render-diagnostics) && \
		folder=$$(printf '%s\n' "$$messages" | $(PROGRAM) cxx-folder) && ln -sfn "$$folder" $(BUILD)/cxx
	@cmp -s $(BUILD)/cxx/ns3/lib $(BUILD)/ns3-folder || \
		{ rm -rf $(BUILD)/ns3-module $(BUILD)/tests && cp $(BUILD)/cxx/ns3/lib $(BUILD)/ns3-folder; }

# Cargo knows when these are out of date.
$(BUILD)/cxx/libshim.a $(BUILD)/release/libmpaodv.a: program ;

$(MODULE): $(BUILD)/release/libmpaodv.a $(BUILD)/cxx/libshim.a scripts/link-module scripts/exports.map
	@CXX="$(CXX)" scripts/link-module $(BUILD) $<

# A smaller `fading`, in which most routes still have several hops.
FIRST_RUN := --protocols braid,aodv,ns3-aodv,oracle \
	--scenario fading --nodes 36 --area 1400x200 --flows 6 --time 25

compare: program
	@$(PROGRAM) compare $(or $(ARGS),$(FIRST_RUN))

run: program
	@$(PROGRAM) $(ARGS)

install: $(MODULE)
	@scripts/install $(BUILD) "$(PREFIX)"

uninstall:
	@scripts/install --remove "$(PREFIX)"

test: test-rust test-in-ns3

lint: program
	@scripts/lint $(BUILD)

bench: program
	@benches/ratios.py $(PROGRAM) --out $(BUILD)/bench $(ARGS)

bench-ns2: program
	@python3 -B benches/ns2.py $(PROGRAM) --out $(BUILD)/bench-ns2 $(ARGS)

bench-router:
	cargo bench --locked --no-default-features --features _benchmark --bench router

clean:
	rm -rf target

include tests/tests.mk
