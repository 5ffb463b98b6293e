# SPDX-License-Identifier: GPL-2.0-only
#
# make [KDIR=headers]   ttyacia.ko and build/acia; installs nothing
# make help             the other targets

KERNEL_RELEASE := $(shell uname -r)
KDIR ?= /lib/modules/$(KERNEL_RELEASE)/build
BUILD ?= build
VERSION := $(shell cat VERSION)

.DELETE_ON_ERROR:
.PHONY: all module tool clean help

all: module tool

module:
	@packaging/check-headers '$(KDIR)' '$(KERNEL_RELEASE)'
	$(MAKE) -C '$(KDIR)' M='$(CURDIR)' modules

tool: $(BUILD)/acia

# By hand, because kbuild's own clean needs headers that may be gone.
clean:
	rm -rf '$(BUILD)' *.o *.ko *.mod *.mod.c .*.o .*.cmd Module.symvers modules.order
	find driver \( -name '*.o' -o -name '.*.cmd' -o -name '.*.d' \) -delete

help:
	@printf '%-15s %s\n' \
		all 'the module and the tool (the default); KDIR names the kernel headers' \
		module 'ttyacia.ko alone' \
		tool '$(BUILD)/acia alone' \
		install 'the module by DKMS, the tool, rules and overlay; takes DESTDIR and PREFIX' \
		install-tool 'the tool alone, which needs no kernel headers' \
		uninstall 'remove what either installed' \
		deb 'Debian packages, in $(BUILD)/' \
		demo 'show the driver at work in a QEMU guest' \
		shell 'a shell in that guest' \
		test 'unit, host, fuzz and guest tests' \
		test-all 'those, and other kernels, ARM, the debug kernel and installing' \
		lint 'linters and type checkers' \
		bench 'the measurements' \
		clean 'remove what was built'

include userspace/build.mk
include $(wildcard packaging/*.mk tests/*.mk)
