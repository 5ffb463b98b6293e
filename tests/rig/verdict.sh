# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash
# Sourced by whatever boots a guest: the one rule for whether it passed.

MARKER='ttyacia guest: success'
KERNEL_WARNING='WARNING:|BUG:|Oops|UBSAN:|Call [Tt]race:|Kernel panic|INFO: (task|rcu|trying)'
KERNEL_WARNING+='|suspected memory leak|nobody cared|tty_port_close_start|tty->count'

# run_qemu SECONDS COMMAND...: 0 seconds is no limit
run_qemu() {
	local status=0

	timeout --foreground --kill-after=5 "$@" -nodefaults -display none -nic none -no-reboot ||
		status=$?
	[ "$status" != 124 ] || say "${0##*/}: the guest was stopped after $1 s"
	return "$status"
}

# judge QEMU-STATUS CONSOLE-LOG [LOG...]
#
# A guest passes if it gave the marker, ended by itself, and its kernel never complained.
judge() {
	local log

	for log in "${@:2}"; do
		! grep -aE -m1 -B5 -A60 "$KERNEL_WARNING" "$log" >&2 ||
			die "the guest's kernel gave a warning; see $log"
	done
	if [ "$1" != 0 ] || ! grep -aqF "$MARKER" "${@:2}"; then
		die "the guest did not succeed; its kernel's log is $2"
	fi
}

# Print its path. It is not installed, since it would evict the busybox of most machines.
static_busybox() {
	local version

	version=$(package_field busybox-static Version)
	find "$(cached "busybox-$(package_field busybox-static Architecture)" "$version" \
		unpack_packages busybox-static)" -path '*/bin/busybox'
}

# pack_initramfs DIRECTORY, to standard output
pack_initramfs() {
	(cd "$1" && find . | cpio --quiet -o -H newc -R 0:0)
}

# copy_modules KERNEL DIRECTORY NAME...: uncompressed, and numbered in loading order
# (crc32c-intel, which ext4 suggests, does not load on QEMU's CPU)
copy_modules() {
	local module count=10

	mkdir -p "$2"
	for module in $(modprobe -d "$1" -S "$(cat "$1/release")" -C /dev/null --show-depends \
		-a "${@:3}" | awk '$1 == "insmod" && !/crc32c-intel/ && !seen[$2]++ { print $2 }'); do
		count=$((count + 1))
		case $module in
		*.xz) xz -dc "$module" ;;
		*.zst) zstd -dc "$module" ;;
		*) cat "$module" ;;
		esac >"$2/$count.ko"
	done
}
