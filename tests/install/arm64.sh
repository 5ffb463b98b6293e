# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash
# Usage: arm64.sh PAYLOAD
#
# A Pi owner's job: the install page's first lines in a clone, then minicom on pins.

# shellcheck source=tests/install/lib.sh
. tests/install/lib.sh

CHECKOUT=$PWD
unset ACIA BUILD

# What a booted system has. Only one module: DKMS runs depmod, which reads them all.
boot_system() {
	cp -r "$1/." /srv
	cp -P /srv/compilers/* /usr/lib/ccache
	(cd /lib/modules && tar -cf /tmp/modules.tar ./*/modules.{order,builtin*} ./*/kernel/fs/configfs)
	umount /lib/modules
	tar -C /lib/modules -xf /tmp/modules.tar
	depmod 2>/dev/null
	mkdir -p "${OVERLAY%/*}" /opt /usr/local/{bin,lib,share/man}
	cp "/usr/src/linux-headers-$(uname -r)/.config" "/boot/config-$(uname -r)"
	/lib/systemd/systemd-udevd --daemon
}

sudo() {
	"$@"
}

# There is no network, so it only checks that the guest was made with those packages.
apt() {
	local word

	for word; do
		case $word in
		update | install | -*) ;;
		*) grep -x "$word" "$CHECKOUT/tests/packages/rig.arm64" || return ;;
		esac
	done
}

# minicom_on_pins CASE
minicom_on_pins() {
	python3 "$CHECKOUT/tests/rig/run_tests.py" /srv/install "test_minicom.*.$1"
}

boot_system "$1"
list_files >/srv/files-before
clone

eval "$(awk '/^```$/ { exit } found; /^```sh$/ { found = 1 }' Documentation/install.md)"
[ -c /dev/ttyACIA0 ]
modprobe -r ttyacia
cd /
works /usr/local
passed install-from-clone

minicom_on_pins test_through_the_driver

make -s -C /root/ttyacia uninstall
nothing_left
passed uninstall

# As on a system that has neither DKMS nor headers.
mount -t tmpfs none /usr/src
mv /usr/sbin/dkms /tmp
make -s -C /root/ttyacia install-tool
minicom_on_pins test_through_bitbang
make -s -C /root/ttyacia uninstall
umount /usr/src
mv /tmp/dkms /usr/sbin
nothing_left
passed tool-alone
