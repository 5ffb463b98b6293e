// SPDX-License-Identifier: GPL-2.0-only
/* The files in /sys/class/tty/ttyACIAn that show what the port is doing. */
#include "core/sysfs.h"

static ssize_t board_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	return sysfs_emit(buf, "%s\n", acia_port_of(dev)->chan.host.board->name);
}

static ssize_t chip_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	return sysfs_emit(buf, "%s\n", acia_port_of(dev)->chan.chip->type->name);
}

/* All that the files below show, copied out so that no lock is held to print it. */
struct acia_snapshot {
	struct acia_register registers[ACIA_MAX_REGISTERS];
	unsigned int register_count;
	struct acia_format tx, rx;
	const struct acia_wire_ops *wire_ops;
	struct acia_wire_status wire;
	struct uart_icount icount;
	u32 doubtful_frames, glitches;
	u16 lines;
	bool txd, rxd, open;
};

static struct acia_snapshot *acia_snapshot(struct device *dev, struct acia_snapshot *s)
{
	struct acia_port *port = acia_port_of(dev);
	struct acia_chip *chip = port->chan.chip;
	struct acia_channel *chan;
	unsigned long flags;

	s->wire = (struct acia_wire_status){ .cable = ACIA_CABLE_NONE, .peer = -1 };

	chan = acia_lock(port, &flags);
	s->register_count = chip->type->dump(chip, s->registers);
	s->tx = chip->tx_format;
	s->rx = chip->rx_format;
	s->wire_ops = port->wire->ops;
	s->wire_ops->status(port, &s->wire);
	s->icount = port->uport.icount;
	s->icount.tx += chan->out.sent;
	s->doubtful_frames = chip->rx.doubtful_frames;
	s->glitches = chip->rx.glitches;
	s->lines = chan->lines;
	s->txd = chan->txd;
	s->rxd = chan->rxd;
	s->open = chan->open;
	acia_unlock(port, flags);

	return s;
}

static ssize_t registers_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	const struct acia_register *reg;
	struct acia_snapshot s;
	int length = 0;

	acia_snapshot(dev, &s);
	for (reg = s.registers; reg < s.registers + s.register_count; reg++)
		length += sysfs_emit_at(buf, length, "%s=0x%0*x\n",
					reg->name, reg->digits, reg->value);
	return length;
}

static ssize_t acia_emit_rate(char *buf, u32 rate)
{
	return sysfs_emit(buf, "%u.%03u\n", rate / ACIA_MILLI, rate % ACIA_MILLI);
}

static ssize_t tx_rate_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	struct acia_snapshot s;

	return acia_emit_rate(buf, acia_snapshot(dev, &s)->tx.rate);
}

static ssize_t rx_rate_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	struct acia_snapshot s;

	return acia_emit_rate(buf, acia_snapshot(dev, &s)->rx.rate);
}

static ssize_t format_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	struct acia_snapshot s;

	acia_snapshot(dev, &s);
	return sysfs_emit(buf, "%u%c%u%s\n", s.tx.data_bits, "NOEMS"[s.tx.parity],
			  s.tx.stop_halves / 2, s.tx.stop_halves % 2 ? ".5" : "");
}

static ssize_t lines_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	struct acia_snapshot s;

	acia_port_sync(acia_port_of(dev));
	acia_snapshot(dev, &s);
	return sysfs_emit(buf,
			  "tx=%d\nrx=%d\nrts=%d\ncts=%d\ndtr=%d\ndsr=%d\ndcd=%d\nrng=%d\nout1=%d\nout2=%d\n",
			  s.txd, s.rxd, !!(s.lines & ACIA_RTS), !!(s.lines & ACIA_CTS),
			  !!(s.lines & ACIA_DTR), !!(s.lines & ACIA_DSR), !!(s.lines & ACIA_DCD),
			  !!(s.lines & ACIA_RNG), !!(s.lines & ACIA_OUT1), !!(s.lines & ACIA_OUT2));
}

static ssize_t counters_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	const struct uart_icount *icount;
	struct acia_snapshot s;
	int length;

	icount = &acia_snapshot(dev, &s)->icount;
	length = sysfs_emit(buf, "tx=%u\nrx=%u\nframe=%u\nparity=%u\nbreak=%u\n",
			    icount->tx, icount->rx, icount->frame, icount->parity, icount->brk);
	length += sysfs_emit_at(buf, length, "overrun=%u\nbuf_overrun=%u\n",
				icount->overrun, icount->buf_overrun);
	length += sysfs_emit_at(buf, length, "late_edges=%u\ndoubtful_frames=%u\nglitches=%u\n",
				s.wire.late_edges, s.doubtful_frames, s.glitches);
	return length + sysfs_emit_at(buf, length, "storms=%u\ntimer_events=%u\n",
				      s.wire.storms, s.wire.timer_events);
}

static ssize_t user_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	struct acia_snapshot s;

	if (atomic_read(&acia_port_of(dev)->register_users))
		return sysfs_emit(buf, "registers\n");
	return sysfs_emit(buf, "%s\n", acia_snapshot(dev, &s)->open ? "tty" : "none");
}

static ssize_t wire_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	struct acia_snapshot s;

	return sysfs_emit(buf, "%s\n", acia_snapshot(dev, &s)->wire_ops->name);
}

static ssize_t cable_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	struct acia_snapshot s;

	return sysfs_emit(buf, "%s\n", acia_snapshot(dev, &s)->wire.cable->name);
}

static ssize_t peer_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	struct acia_snapshot s;

	if (acia_snapshot(dev, &s)->wire.peer < 0)
		return sysfs_emit(buf, "\n");
	return sysfs_emit(buf, ACIA_TTY_NAME "%d\n", s.wire.peer);
}

static ssize_t cable_end_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	struct acia_snapshot s;

	acia_snapshot(dev, &s);
	return sysfs_emit(buf, "%s\n", s.wire.end == ACIA_FAR ? "far" : "near");
}

static ssize_t pins_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	struct acia_snapshot s;

	acia_snapshot(dev, &s);
	return s.wire_ops->show_pins ? s.wire_ops->show_pins(acia_port_of(dev), buf) : 0;
}

static DEVICE_ATTR_RO(board);
static DEVICE_ATTR_RO(chip);
static DEVICE_ATTR_RO(registers);
static DEVICE_ATTR_RO(tx_rate);
static DEVICE_ATTR_RO(rx_rate);
static DEVICE_ATTR_RO(format);
static DEVICE_ATTR_RO(lines);
static DEVICE_ATTR_RO(counters);
static DEVICE_ATTR_RO(user);
static DEVICE_ATTR_RO(wire);
static DEVICE_ATTR_RO(cable);
static DEVICE_ATTR_RO(peer);
static DEVICE_ATTR_RO(cable_end);
static DEVICE_ATTR_RO(pins);

static struct attribute *acia_sysfs_attrs[] = {
	&dev_attr_board.attr,
	&dev_attr_chip.attr,
	&dev_attr_registers.attr,
	&dev_attr_tx_rate.attr,
	&dev_attr_rx_rate.attr,
	&dev_attr_format.attr,
	&dev_attr_lines.attr,
	&dev_attr_counters.attr,
	&dev_attr_user.attr,
	&dev_attr_wire.attr,
	&dev_attr_cable.attr,
	&dev_attr_peer.attr,
	&dev_attr_cable_end.attr,
	&dev_attr_pins.attr,
	&acia_option_strict.attr.attr,
	&acia_option_variant.attr.attr,
	&acia_option_flow_lines.attr.attr,
	&acia_option_cstopb.attr.attr,
	&acia_option_exact_rate.attr.attr,
	&acia_option_char_delay_us.attr.attr,
	&acia_option_line_delay_us.attr.attr,
	NULL
};

struct attribute_group acia_sysfs_group = {
	.attrs = acia_sysfs_attrs,
};
