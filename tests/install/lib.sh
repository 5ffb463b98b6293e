# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash
# What the install tests share. Any failing command ends the test.

set -eEu -o pipefail
trap 'echo "failed at ${BASH_SOURCE[0]}:$LINENO: $BASH_COMMAND"' ERR

export PATH=/usr/lib/ccache:/usr/local/bin:/usr/sbin:/usr/bin CCACHE_DIR=/srv/ccache HOME=/root CC=gcc
export DEBIAN_FRONTEND=noninteractive
OVERLAY=/boot/firmware/overlays/ttyacia.dtbo

passed() {
	echo "$1: 1 passed, 0 failed"
}

# fails COMMAND...; "!" would hide a success from set -e.
fails() {
	if "$@" 2>/dev/null; then
		echo "this should have failed: $*"
		return 1
	fi
}

as_member() {
	setpriv --reuid nobody --regid nogroup --groups dialout "$@"
}

as_stranger() {
	setpriv --reuid nobody --regid nogroup --clear-groups "$@"
}

# Every name on the system, less the tests' own, headers, and the records of DKMS and dpkg.
list_files() {
	find /boot /etc /opt /usr /var/lib -xdev \
		\( -path '/usr/src/linux-headers-*' -o -path /usr/include \) -prune -o -print | grep -vE \
		'^/var/lib/(systemd|dpkg/[^/]*$|dkms/mok\.)|/modules\.[^/]*$|/updates(/dkms)?$' | sort
}

nothing_left() {
	list_files | diff /srv/files-before -
	[ -z "$(dkms status)" ]
	fails modprobe ttyacia
}

# clone: leave the shell in a fresh clone, by URL
clone() {
	git clone -q file:///srv/ttyacia.git /root/ttyacia
	cd /root/ttyacia
}

# works PREFIX: what a user has after installing
works() {
	local port=/sys/class/tty/ttyACIA0

	dkms status | grep "^ttyacia/.*$(uname -r).*: installed"
	modinfo -F signer ttyacia | grep DKMS
	[ "$(command -v acia)" = "$1/bin/acia" ]
	ls "$1"/share/man/man1/acia.1* "$1/share/bash-completion/completions/acia"
	cmp "$OVERLAY" "$1/share/ttyacia/ttyacia.dtbo"

	modprobe ttyacia
	udevadm settle
	as_member bash -ec 'exec 3<>/dev/ttyACIA0; stty 2400 raw -echo <&3
		echo round trip >&3; timeout 60 head -n 1 <&3' | grep -x 'round trip'
	as_member acia set ttyACIA0 --char-delay 5ms
	[ "$(cat $port/char_delay_us)" = 5000 ]
	as_member acia peek ttyACIA0 control
	# Whatever root may set, but for the core's own attributes.
	[ -z "$(find $port/ -maxdepth 1 -type f -perm -u+w ! -name uevent ! -name console \
		! \( -group dialout -perm -g+w \))" ]
	udevadm info --query=property /dev/ttyACIA0 | grep -x ID_MM_DEVICE_IGNORE=1

	fails as_member acia add
	fails as_member mkdir /sys/kernel/config/ttyacia/port
	fails as_member sh -c 'echo none ttyACIA0 >/sys/kernel/config/ttyacia/connect'
	fails as_stranger stty -F /dev/ttyACIA0
	fails as_stranger acia peek ttyACIA0 control
	fails as_stranger sh -c "echo 1 >$port/strict"
	modprobe -r ttyacia
	hash -r
}
