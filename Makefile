# make compare [ARGS="--scenario fast"]    make test    make lint    make install [PREFIX=dir]
PREFIX ?= /usr/local
MAKEFLAGS += --no-builtin-rules

ifneq ($(filter-out clean uninstall test-rust test-units test-deep fuzz,$(or $(MAKECMDGOALS),all)),)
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
MODULE := $(BUILD)/libns3-mpaodv.so
CARGO_FLAGS := --locked --target-dir $(BUILD)
TEST_WITHOUT_NS3 := cargo test --locked --no-default-features --features checker,_study
COMPILE = $(CXX) -std=$(call ns3,std) -Wall $(CXXFLAGS) -I$(BUILD)/cxx/include \
	$(if $(filter-out /usr/include,$(NS3_INCLUDE)),-isystem "$(NS3_INCLUDE)")
LINK_NS3 = -L"$(NS3_LIB)" -Wl,-rpath,"$(NS3_LIB)",--as-needed $(addprefix -l,$(call ns3,libraries))
TEST_OBJECTS := $(patsubst %.cc,$(BUILD)/%.o,tests/ns3-runner.cc $(wildcard ns3-module/test/*.cc))

.PHONY: bench bench-router test-script test-memory test-tutorial test-radios run
.PHONY: all program compare install test test-rust test-cli test-ns3 test-install test-cluster lint clean
.PHONY: test-deep fuzz uninstall test-units test-in-ns3 test-cargo test-contrib test-python test-pages
.DELETE_ON_ERROR:

all: $(MODULE)

program:
	@scripts/build-program $(BUILD)

compare: program
	@$(BUILD)/release/mpaodv compare $(ARGS)

run: program
	@$(BUILD)/release/mpaodv $(ARGS)

install: $(MODULE)
	@scripts/install $(BUILD) "$(PREFIX)"

uninstall:
	@scripts/install --remove "$(PREFIX)"

test: test-rust test-in-ns3

# What can differ from one ns-3 to another.
test-in-ns3: test-cli test-ns3 test-script test-install

test-rust:
	$(TEST_WITHOUT_NS3)

# The part of test-rust that is inside the crate.
test-units:
	$(TEST_WITHOUT_NS3) --lib

# These two take many minutes, so `test` leaves them out.
test-deep:
	$(TEST_WITHOUT_NS3) --test checker -- --ignored --nocapture deep_

fuzz:
	scripts/fuzz $(or $(FUZZ_SECONDS),600) $(FUZZ_TARGETS)

test-cli: program
	cargo test $(CARGO_FLAGS) --release --package mpaodv --test cli

test-ns3: $(MODULE)
	@$(MAKE) --no-print-directory -j$$(nproc) $(BUILD)/ns3-runner
	@scripts/run-suites $(BUILD)/ns3-runner $(SUITE)

# Every protocol over every radio. It takes minutes, so `test` runs a covering set.
test-radios: $(MODULE)
	@$(MAKE) --no-print-directory -j$$(nproc) $(BUILD)/ns3-runner
	@printf '%s\n' $(or $(STANDARDS),ax ac n p g a b) | xargs -P "$$(nproc)" -I{} \
		env MPAODV_TEST_STANDARD={} scripts/run-suites $(BUILD)/ns3-runner mpaodv-radios

test-script: $(BUILD)/ns3-script
	MPAODV_SCRIPT=$< python3 -B -m unittest discover -s tests/script

# Needs valgrind and takes minutes, so `test` leaves it out.
test-memory: $(BUILD)/ns3-script
	MPAODV_SCRIPT=$< python3 -B -m unittest discover -s tests/script -p memory.py

test-install: $(MODULE)
	@scripts/check-install $(BUILD)

# It builds a second program, so `test` leaves it out.
test-tutorial: program
	@scripts/check-tutorial $(BUILD)

# Needs Chromium, and fetches Playwright to drive it, so `test` leaves it out.
test-pages: program
	@scripts/check-pages $(BUILD)/release/mpaodv

# These three fetch and build much, so `test` leaves them out.
test-cargo:
	@scripts/check-cargo target/unoptimised

test-contrib:
	@scripts/check-contrib target/unoptimised

test-python: $(MODULE)
	@scripts/check-python $(BUILD)

# Needs Slurm, GNU parallel and root, so `test` leaves it out.
test-cluster: program
	@scripts/check-cluster $(BUILD)/release/mpaodv

bench: program
	@benches/ratios.py $(BUILD)/release/mpaodv --out $(BUILD)/bench $(ARGS)

bench-router:
	cargo bench --locked --no-default-features --features _benchmark --bench router

lint:
	@scripts/lint $(BUILD)

clean:
	rm -rf target

# Cargo knows when these are out of date.
$(BUILD)/cxx/libshim.a $(BUILD)/release/libmpaodv.a: program ;

$(MODULE): $(BUILD)/cxx/libshim.a $(BUILD)/release/libmpaodv.a scripts/exports.map
	@$(CXX) -shared -o $@ -Wl,--whole-archive $< -Wl,--no-whole-archive $(word 2,$^) $(LINK_NS3) \
		-Wl,-soname,$(@F),--version-script=scripts/exports.map,--gc-sections,-z,defs -pthread -ldl

$(BUILD)/ns3-runner: $(TEST_OBJECTS)
	@$(CXX) -o $@ $^ $(MODULE) -Wl,-rpath,'$$ORIGIN' $(LINK_NS3)

$(BUILD)/ns3-script: $(BUILD)/tests/script/script.o $(BUILD)/ns3-module/test/mpaodv-test-network.o $(MODULE)
	@$(CXX) -o $@ $^ -Wl,-rpath,'$$ORIGIN' $(LINK_NS3)

$(BUILD)/tests/script/script.o $(BUILD)/ns3-module/test/mpaodv-test-network.o: | $(MODULE)

$(BUILD)/%.o: %.cc
	@echo "Compiling $<" && mkdir -p $(@D) && $(COMPILE) -MMD -MP -c $< -o $@

-include $(TEST_OBJECTS:.o=.d) $(BUILD)/tests/script/script.d
