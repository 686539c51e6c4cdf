# Rules to copy. bfhdl replaces a file only when it succeeds, so a failed run leaves nothing
# half-written that make would take for up to date.
BFHDL ?= bfhdl
FILTER = --family iter --n 30 --name filter

.PHONY: check
check: filter.v filter_tb.v
	iverilog -o filter_tb.vvp $^
	vvp filter_tb.vvp

# The extension chooses the language. Depending on the Makefile follows changes to FILTER.
filter.v filter.vhd: Makefile
	$(BFHDL) emit $(FILTER) -o $@

filter_tb.v filter_tb.vhd: Makefile
	$(BFHDL) testbench $(FILTER) -o $@
