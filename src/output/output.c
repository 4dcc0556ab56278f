#include "output/output.h"

#include <string.h>

#include "layers/show.h"
#include "util/channels.h"

static uint32_t greater(uint32_t a, uint32_t b)
{
	return a > b ? a : b;
}

/* Until it confirms the picture that it was given, a chip may show either that or the last. */
static uint32_t possible_draw(const struct port *port)
{
	return greater(port->report.draw, port->posted_draw);
}

void output_init_port(struct show *show, size_t index)
{
	struct port *port = &show->ports[index];

	port->report.draw = chipctl_remembered_draw(show->config->devices[index].handle);
	show->possible_draw += possible_draw(port);
}

void output_carry_ports(struct show *show, const struct show *old, int map[MAX_DEVICES])
{
	bool carried[MAX_DEVICES] = {false};

	show->possible_draw = 0;
	for (size_t i = 0; i < old->config->device_count; i++) {
		const struct device *before = &old->config->devices[i];

		map[i] = config_find_place(show->config, before->handle);
		if (map[i] != NO_DEVICE &&
		    show->config->devices[map[i]].channels != before->channels)
			map[i] = NO_DEVICE;

		/* Without a budget, nobody has kept count. */
		const uint32_t draw =
			old->config->budget_ua
				? 0
				: chipctl_picture_draw(before->handle, &old->ports[i].wanted.light);

		if (map[i] == NO_DEVICE) {
			show->leaving_draw += greater(possible_draw(&old->ports[i]), draw);
			continue;
		}

		struct port *port = &show->ports[map[i]];

		*port = old->ports[i];
		/* The same levels may be other register values under the new settings. */
		port->must_post = true;
		/* It may not fit in the new budget. */
		if (port->wanted.job.draw)
			port->wanted.job = (struct job){.serial = port->wanted.job.serial};
		port->report.draw = greater(port->report.draw, draw);
		show->possible_draw += possible_draw(port);
		carried[map[i]] = true;
	}
	for (size_t i = 0; i < show->config->device_count; i++)
		if (!carried[i])
			output_init_port(show, i);
}

uint64_t output_channels(const struct show *show, size_t index)
{
	uint64_t channels = 0;

	if (!show->one_shot)
		return UINT64_MAX;
	for (unsigned i = 0; i < CHIPCTL_MAX_CHANNELS; i++)
		channels |= (uint64_t)show->covered[first_channel(index) + i] << i;
	return channels;
}

static void compose(const struct show *show, size_t index, uint16_t budget_scale,
		    struct chipctl_picture *picture)
{
	const struct assignment *assignment = &show->ports[index].assignment;

	memcpy(picture->level, &show->levels[first_channel(index)], sizeof(picture->level));
	for (unsigned i = 0; assignment->channels >> i; i++)
		if (assignment->channels & channel_bit(i))
			picture->level[i] = assignment->peak[i];
	picture->channels = output_channels(show, index);
	picture->dimming = (struct chipctl_dimming){show->brightness, budget_scale};
	picture->engines = assignment->engines;
}

static uint32_t draw_at(const struct show *show, size_t index, uint16_t budget_scale)
{
	struct chipctl_picture picture;

	compose(show, index, budget_scale, &picture);
	return greater(chipctl_picture_draw(show->config->devices[index].handle, &picture),
		       show->ports[index].wanted.job.draw);
}

/* A chip that does not answer cannot be made to draw less. */
static bool is_stuck(const struct port *port)
{
	return port->idle || (port->report.failing && port->report.draw > 0);
}

/* The share of its light that each of the other devices can keep. */
static uint16_t find_scale(const struct show *show)
{
	const size_t count = show->config->device_count;
	int64_t left = show->config->budget_ua;
	int64_t asked = 0;

	for (size_t i = 0; i < count; i++) {
		if (is_stuck(&show->ports[i]))
			left -= possible_draw(&show->ports[i]);
		else
			asked += draw_at(show, i, FULL_LEVEL);
	}
	if (asked <= left)
		return FULL_LEVEL;

	/* Set aside what no level changes, and each device's rounding. */
	for (size_t i = 0; i < count; i++) {
		const int64_t fixed = is_stuck(&show->ports[i]) ? 0 : draw_at(show, i, 0);

		left -= fixed + 2;
		asked -= fixed;
	}
	return (uint16_t)(left <= 0 || asked <= 0 ? 0 : left * FULL_LEVEL / asked);
}

static uint64_t draw_of_all(const struct show *show, uint16_t budget_scale)
{
	uint64_t draw = 0;

	for (size_t i = 0; i < show->config->device_count; i++)
		draw += is_stuck(&show->ports[i]) ? possible_draw(&show->ports[i])
						  : draw_at(show, i, budget_scale);
	return draw;
}

/* Where a level is made of two registers, their rounding can leave the first estimate too high. */
static uint16_t fit_scale(const struct show *show)
{
	uint16_t budget_scale = find_scale(show);

	for (unsigned cut = budget_scale / 256 + 1;
	     budget_scale > 0 && budget_scale < FULL_LEVEL &&
	     draw_of_all(show, budget_scale) > show->config->budget_ua;
	     cut *= 2)
		budget_scale = (uint16_t)(cut < budget_scale ? budget_scale - cut : 0);
	return budget_scale;
}

/* What an engine can run depends on the budget scale, and that on the peaks of what the engines
 * run. */
static uint16_t settle_scale(struct show *show)
{
	struct chipctl_dimming *reviewed = &show->reviewed_dimming;
	bool due = show->uses_engines &&
		   (offload_note_cycles(show) | (show->reviewed_changes != show->layer_changes) |
		    (reviewed->brightness != show->brightness));

	reviewed->brightness = show->brightness;
	show->reviewed_changes = show->layer_changes;
	for (;;) {
		if (due)
			offload_review(show, *reviewed);

		const uint16_t budget_scale =
			show->config->budget_ua ? fit_scale(show) : FULL_LEVEL;

		due = show->has_runs && budget_scale != reviewed->budget_scale;
		reviewed->budget_scale = budget_scale;
		if (!due)
			return budget_scale;
	}
}

static bool is_same_light(const struct chipctl_picture *a, const struct chipctl_picture *b)
{
	return a->channels == b->channels && a->dimming.brightness == b->dimming.brightness &&
	       a->dimming.budget_scale == b->dimming.budget_scale &&
	       memcmp(a->level, b->level, sizeof(a->level)) == 0;
}

void output_update(struct show *show)
{
	const uint16_t budget_scale = settle_scale(show);
	bool dropped = false;

	show->revision++;
	for (size_t i = 0; i < show->config->device_count; i++) {
		struct port *port = &show->ports[i];
		struct picture *wanted = &port->wanted;
		struct chipctl_picture light;

		compose(show, i, budget_scale, &light);
		if (port->idle || (wanted->revision && port->reads_first) ||
		    (wanted->revision && !port->must_post && is_same_light(&wanted->light, &light)))
			continue;
		dropped |= wanted->revision > port->posted_revision && !port->report.failing;
		port->must_post = false;
		wanted->revision = show->revision;
		wanted->light = light;
		wanted->engine_starts = port->assignment.starts;
		wanted->layer_changes = show->lasting_changes;
		wanted->only_reads = port->reads_first;
		wanted->under_budget = show->config->budget_ua != 0;
		wanted->draw = wanted->under_budget && !port->reads_first
				       ? draw_at(show, i, budget_scale)
				       : 0;
	}
	show->dropped_frames += dropped;
}

const struct picture *output_release(struct show *show, size_t index)
{
	struct port *port = &show->ports[index];
	const uint32_t before = possible_draw(port);
	const uint32_t after = greater(port->report.draw, port->wanted.draw);

	/* One picture is under way at a time, so the next one is always the newest. */
	if (port->wanted.revision == port->posted_revision ||
	    port->report.revision != port->posted_revision)
		return NULL;
	/* The others' budget scale rests on its share, which must not in turn follow that budget
	 * scale. */
	if (is_stuck(port) && show->config->budget_ua && after > port->report.draw)
		return NULL;
	/* A rise waits until the others have confirmed their falls. */
	if (after > before &&
	    show->possible_draw + show->leaving_draw + after - before > show->config->budget_ua)
		return NULL;
	port->posted_revision = port->wanted.revision;
	port->posted_draw = port->wanted.draw;
	show->possible_draw = show->possible_draw - before + after;
	return &port->wanted;
}

size_t output_release_group(struct show *show, size_t first, size_t released[MAX_DEVICES])
{
	const struct device *devices = show->config->devices;
	size_t member = first;
	size_t count = 0;

	if (devices[first].latch_group != first)
		return 0;
	do {
		if (show->ports[member].report.revision != show->ports[member].posted_revision)
			return 0;
	} while ((member = devices[member].next_in_group));

	member = first;
	do {
		if (output_release(show, member))
			released[count++] = member;
	} while ((member = devices[member].next_in_group));
	return count;
}

bool output_is_held_up(const struct show *show)
{
	for (size_t i = 0; i < show->config->device_count; i++)
		if (show->ports[i].wanted.revision != show->ports[i].posted_revision)
			return true;
	return false;
}

void output_confirm(struct show *show, size_t index, const struct report *report)
{
	struct port *port = &show->ports[index];
	const bool was_stuck = is_stuck(port);

	show->possible_draw -= possible_draw(port);
	if (report->checks != port->report.checks)
		port->unreported_flags |= report->flags;
	port->report = *report;
	show->possible_draw += possible_draw(port);
	if (port->reads_first && report->revision) {
		port->reads_first = false;
		port->must_post = true;
		show_fade_from_found(show, index, report->found);
	}

	const bool job_ended =
		port->wanted.job.draw && report->job.serial == port->wanted.job.serial;

	if (job_ended) {
		port->wanted.job.draw = 0;
		port->must_post = true;
	}
	/* What a failing chip may be drawing decides how much is left for the others. */
	if (show->config->budget_ua && !port->idle && (was_stuck || is_stuck(port) || job_ended))
		output_update(show);
}

int ticket_check(const struct show *show, const struct ticket *ticket, bool overdue,
		 struct error *error)
{
	int result = 1;

	for (size_t i = 0; i < show->config->device_count; i++) {
		const struct port *port = &show->ports[i];

		if (!ticket->touched[i] || (ticket->lenient && (overdue || port->report.failing)))
			continue;
		if (port->report.failing)
			return fail(error, EIO, "%s", port->report.error.text);
		if (port->report.revision >= ticket->revision ||
		    port->report.revision == port->wanted.revision)
			continue;
		if (overdue)
			return fail(error, ETIMEDOUT,
				    "%s: the bus has not taken the change in time; it will show "
				    "once it does",
				    chipctl_label(show->config->devices[i].handle));
		result = 0;
	}
	return result;
}
