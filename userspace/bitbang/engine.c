// SPDX-License-Identifier: GPL-2.0-only
/* The thread that keeps the line's time. */
#include <errno.h>
#include <sys/eventfd.h>
#include <sys/timerfd.h>

#include "bitbang/engine.h"
#include "lib/command.h"
#include "lib/events.h"

#define STACK_SIZE (256 * 1024)		/* small, because it is locked in memory */

enum { FD_TIMER, FD_KICK, FD_RX, FD_CTS, FD_COUNT };

void engine_lock(struct engine *engine)
{
	pthread_mutex_lock(&engine->lock);
}

void engine_unlock(struct engine *engine)
{
	pthread_mutex_unlock(&engine->lock);
}

void engine_kick(struct engine *engine)
{
	eventfd_write(engine->kick_fd, 1);
}

/* Setting the timer also takes back an expiry, so it is never read. */
static void set_timer(const struct engine *engine, s64 due)
{
	struct itimerspec timer = { 0 };

	if (due != ACIA_NEVER)
		timer.it_value = (struct timespec){ due / NSEC_PER_SEC, due % NSEC_PER_SEC };
	timerfd_settime(engine->timer_fd, TFD_TIMER_ABSTIME, &timer, NULL);
}

/* Returns when there is next something to do. */
static s64 serve(struct engine *engine, const struct pollfd fds[FD_COUNT])
{
	struct gpio_edge ignored[GPIO_BATCH];
	bool stopped = engine->tx.stopped;
	s64 tx_due, rx_due;
	eventfd_t kicks;

	if (fds[FD_CTS].revents)
		connector_edges(&engine->connector, PIN_CTS, ignored);

	/* The transmitter goes first: received edges carry their own time, and can wait. */
	tx_due = engine_tx_run(engine);
	rx_due = engine_rx_run(engine, fds[FD_RX].revents);
	if (stopped && !engine->tx.stopped)
		tx_due = engine_tx_run(engine);

	if (fds[FD_KICK].revents)
		eventfd_read(engine->kick_fd, &kicks);
	if (engine->notify || engine->connector.error)
		eventfd_write(engine->notify_fd, 1);
	engine->notify = false;
	return min(tx_due, rx_due);
}

static void *run(void *arg)
{
	struct engine *engine = arg;
	const struct connector_pin *pin = engine->connector.pin;
	struct pollfd fds[FD_COUNT] = {
		[FD_TIMER] = { .fd = engine->timer_fd, .events = POLLIN },
		[FD_KICK] = { .fd = engine->kick_fd, .events = POLLIN },
		[FD_RX] = { .fd = pin[PIN_RX].edge_fd, .events = POLLIN },
		[FD_CTS] = { .events = POLLIN },
	};
	s64 due, armed = 0;
	bool done;

	for (;;) {
		engine_lock(engine);
		due = serve(engine, fds);
		fds[FD_CTS].fd = engine->tx.hw_stopped ? pin[PIN_CTS].edge_fd : -1;
		done = engine->connector.error ||
		       (engine->stopping && !acia_tx_busy(&engine->tx.shifter));
		engine_unlock(engine);
		if (done)
			return NULL;

		if (due != armed)
			set_timer(engine, due);
		armed = due;
		while (poll(fds, FD_COUNT, -1) < 0)
			continue;
	}
}

void engine_init(struct engine *engine, const struct pin pins[PIN_COUNT])
{
	pthread_mutexattr_t inherit;

	pthread_mutexattr_init(&inherit);
	pthread_mutexattr_setprotocol(&inherit, PTHREAD_PRIO_INHERIT);
	pthread_mutex_init(&engine->lock, &inherit);

	engine->kick_fd = eventfd(0, EFD_NONBLOCK);
	engine->notify_fd = eventfd(0, EFD_NONBLOCK);
	engine->timer_fd = timerfd_create(CLOCK_MONOTONIC, 0);
	if (engine->kick_fd < 0 || engine->notify_fd < 0 || engine->timer_fd < 0)
		die_errno("cannot make a timer");

	connector_claim(&engine->connector, pins);
	engine_tx_init(engine);
	engine_rx_init(engine);
}

void engine_start(struct engine *engine, int priority)
{
	const struct sched_param param = { .sched_priority = priority };
	pthread_attr_t attr;

	engine->stopping = false;
	pthread_attr_init(&attr);
	pthread_attr_setstacksize(&attr, STACK_SIZE);
	errno = pthread_create(&engine->thread, &attr, run, engine);
	if (errno)
		die_errno("cannot start a thread");
	if (priority)
		pthread_setschedparam(engine->thread, SCHED_FIFO, &param);
}

void engine_stop(struct engine *engine)
{
	engine_lock(engine);
	engine->stopping = true;
	engine_tx_break(engine, false);
	engine_unlock(engine);
	engine_kick(engine);
	pthread_join(engine->thread, NULL);
}
