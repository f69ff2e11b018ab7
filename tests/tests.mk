# The parts of `make test`, and the tests that it leaves out. The Makefile includes this.

.PHONY: test-rust test-units test-in-ns3 test-cli test-ns3 test-script test-install
.PHONY: test-pages test-manual test-tutorial test-cargo test-contrib test-python test-cluster
.PHONY: test-radios test-deep test-memory fuzz

TEST_WITHOUT_NS3 := cargo test --locked --no-default-features --features checker,_study
COMPILE = $(CXX) -std=$(call ns3,std) -Wall $(CXXFLAGS) -I$(BUILD)/cxx/include \
	$(if $(filter-out /usr/include,$(NS3_INCLUDE)),-isystem "$(NS3_INCLUDE)")
LINK_NS3 = -L"$(NS3_LIB)" -Wl,-rpath,"$(NS3_LIB)",--as-needed $(addprefix -l,$(call ns3,libraries))
MANET := $(BUILD)/ns3-module/examples/mpaodv-manet.o
TEST_OBJECTS := $(patsubst %.cc,$(BUILD)/%.o,tests/ns3-runner.cc $(wildcard ns3-module/test/*.cc))

test-rust:
	$(TEST_WITHOUT_NS3)

# The part of test-rust that is inside the crates.
test-units:
	$(TEST_WITHOUT_NS3) --lib

# What can differ from one ns-3 to another.
test-in-ns3: test-cli test-ns3 test-script test-install

test-cli: program
	cargo test $(CARGO_FLAGS) --test cli

test-ns3: $(MODULE)
	@$(MAKE) --no-print-directory -j$$(nproc) $(BUILD)/ns3-runner
	@scripts/run-suites $(BUILD)/ns3-runner $(SUITE)

test-script: $(BUILD)/ns3-script $(BUILD)/mpaodv-manet
	MPAODV_SCRIPT=$< MPAODV_MANET=$(BUILD)/mpaodv-manet MPAODV_PROGRAM=$(PROGRAM) \
		python3 -B -m unittest discover -s tests/script

test-install: $(MODULE)
	@scripts/check-install $(BUILD)

# `make test` leaves out all that follow.

# These three build mpaodv again as users do. They share what they can in one folder.
test-tutorial: program
	@scripts/check-tutorial $(PROGRAM) target/unoptimised

test-cargo: program
	@scripts/check-cargo $(BUILD) target/unoptimised

test-contrib:
	@scripts/check-contrib target/unoptimised

# Needs Chromium, pdflatex and poppler, and fetches Playwright.
test-pages: program
	@scripts/check-pages $(PROGRAM)

# Needs GNU parallel, and fetches pandas.
test-manual: program
	@scripts/check-manual $(PROGRAM) '$(COMPILE)'

# Fetches ns-3's Python package.
test-python: $(MODULE)
	@scripts/check-python $(BUILD)

# Needs Slurm, GNU parallel and root.
test-cluster: program
	@scripts/check-cluster $(PROGRAM)

# Every protocol over every radio. It takes minutes, so test-ns3 runs a covering set.
test-radios: $(MODULE)
	@$(MAKE) --no-print-directory -j$$(nproc) $(BUILD)/ns3-runner
	@printf '%s\n' $(or $(STANDARDS),ax ac n p g a b) | xargs -P "$$(nproc)" -I{} \
		env MPAODV_TEST_STANDARD={} scripts/run-suites $(BUILD)/ns3-runner mpaodv-radios

# Needs valgrind, and takes minutes.
test-memory: $(BUILD)/ns3-script
	MPAODV_SCRIPT=$< python3 -B -m unittest discover -s tests/script -p memory.py

# These two take many minutes.
test-deep:
	$(TEST_WITHOUT_NS3) --test floods --test checker -- --ignored --nocapture deep_

fuzz:
	scripts/fuzz $(or $(FUZZ_SECONDS),600) $(FUZZ_TARGETS)

$(BUILD)/ns3-runner: $(TEST_OBJECTS)
	@$(CXX) -o $@ $^ $(MODULE) -Wl,-rpath,'$$ORIGIN' $(LINK_NS3)

$(BUILD)/ns3-script: $(BUILD)/tests/script/script.o $(BUILD)/ns3-module/test/mpaodv-test-network.o $(MODULE)
	@$(CXX) -o $@ $^ -Wl,-rpath,'$$ORIGIN' $(LINK_NS3)

$(BUILD)/mpaodv-manet: $(MANET) $(MODULE)
	@$(CXX) -o $@ $^ -Wl,-rpath,'$$ORIGIN' $(LINK_NS3)

$(MANET) $(BUILD)/tests/script/script.o $(BUILD)/ns3-module/test/mpaodv-test-network.o: | $(MODULE)

$(BUILD)/%.o: %.cc
	@echo "Compiling $<" && mkdir -p $(@D) && $(COMPILE) -MMD -MP -c $< -o $@

-include $(TEST_OBJECTS:.o=.d) $(MANET:.o=.d) $(BUILD)/tests/script/script.d
