/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * What the plain-C layers (line, chip, host, board, channel) may assume. They
 * compile into the module, the unit tests and the tool, so they use no lock,
 * timer or allocation, and time is always an argument.
 */
#ifndef ACIA_BASE_H
#define ACIA_BASE_H

#ifdef __KERNEL__
#include <linux/bitfield.h>
#include <linux/bitops.h>
#include <linux/kernel.h>
#include <linux/math64.h>
#include <linux/string.h>
#include <linux/time64.h>
#include <linux/types.h>
#else
#include "hosted.h"
#endif

/* Times are s64 nanoseconds on any monotonic clock. */
#define ACIA_NEVER	S64_MAX

/* Rates are in millibaud and clocks in millihertz, so 45.45 is exact. */
#define ACIA_MILLI	1000U

#endif
