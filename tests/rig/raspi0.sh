# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash disable=SC2154
# Sourced by guest for the Pi Zero. It has no bus for 9p, so all its files are
# in the initramfs, and its one console carries the job and then the kernel's log.

# shellcheck source=tests/rig/verdict.sh
. "$RIG/verdict.sh"

machine=(qemu-system-arm -accel tcg -machine raspi0)
# QEMU has no power domains.
parameters="console=ttyAMA0 loglevel=4 panic=-1 oops=panic cryptomgr.notests norandmaps"
parameters+=" initcall_blacklist=bcm2835_power_driver_init"

pack_system() {
	pack_initramfs "$1" >initramfs
}

# copy_in FILE...: each to its own path
copy_in() {
	cp -rL --parents -t "$job/root" "$@"
}

pack_job() {
	mkdir -p "$job/root/$PWD"
	copy_in "$TOP/tests" "$modules"/*.ko "$programs/acia" "$programs"/guest/bi[n]
	copy_modules "$kernel" "$job/root/modules" configfs
	cp "$RIG/raspi0-init" "$job/root/init"
	cp "$job/init" "$job/root/job"
	/usr/bin/python3 -m compileall -qq -s "$job/root" -p / --invalidation-mode unchecked-hash \
		"$job/root/$TOP/tests/guest/lib" || true
	pack_initramfs "$job/root"
}

# The job's output, as it comes.
show_job() {
	sed -un '/^guest: job begins/,/^guest: job ends/{/^guest: job/!p}'
}

run_raspi0() {
	local system status=0

	system=$(cached initramfs-raspi0 '' pack_system "$root")
	{ cat "$system/initramfs"; pack_job; } >"$job/initramfs"
	run_qemu "$timeout" "${machine[@]}" -kernel "$kernel/vmlinux" -initrd "$job/initramfs" \
		-dtb "$(echo "$kernel"/usr/lib/linux-image-*/bcm2835-rpi-zero.dtb)" \
		-append "$parameters" -serial stdio </dev/null | tee "$job/console" | show_job || status=$?
	rm -r "$job/initramfs" "$job/root"
	judge "$status" "$job/console"
}
