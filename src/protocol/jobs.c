#include "protocol/jobs.h"

#include "config/pixel_color.h"
#include "util/channels.h"
#include "util/document.h"
#include "util/text.h"

/* What the test for open and shorted LEDs puts on each pin. */
#define TEST_CURRENT_UA 1000
/* More shorts than one bridged RGB LED gives. */
#define MANY_SHORTS 4

static void post_job(struct show *show, size_t index, enum job_kind kind, const char *name)
{
	struct job job = {.kind = kind};

	if (kind == JOB_DIAGNOSE)
		job.draw = show->config->devices[index].channels * TEST_CURRENT_UA;
	text_copy(job.name, sizeof(job.name), name);
	outputs_set_job(&show->outputs, index, &job);
	show->stack.touched[index] = true;
}

static bool is_meant(const struct request *request, size_t index)
{
	return request->session->selected == NO_DEVICE ||
	       (size_t)request->session->selected == index;
}

static int check_budget(const struct request *request, const bool *tested)
{
	const struct show *show = request->show;
	uint64_t draw = 0;

	for (size_t i = 0; i < show->config->device_count; i++) {
		const uint64_t test =
			tested[i] ? show->config->devices[i].channels * TEST_CURRENT_UA : 0;
		const uint64_t light = outputs_at(&show->outputs, i)->report.draw;

		draw += test > light ? test : light;
	}
	if (!show->config->budget_ua || draw <= show->config->budget_ua)
		return 0;
	return refuse(request->error,
		      "the test lights every pin at 1 mA, which would pass the budget; "
		      "dim the lights, or test one device with -d");
}

int job_diagnose(const struct request *request)
{
	const struct config *config = request->show->config;
	bool tested[MAX_DEVICES] = {false};
	json_t *untested = json_array();
	int result = refuse(request->error, "there is nothing to test: no device is configured");

	for (size_t i = 0; i < config->device_count; i++) {
		if (!is_meant(request, i))
			continue;
		tested[i] = chipctl_check_diagnosis(config->devices[i].handle) == 0;
		if (tested[i])
			result = 0;
		else
			document_append(&untested, json_string(device_title(&config->devices[i])));
		if (result < 0)
			error_set(request->error, "%s", chipctl_error(config->devices[i].handle));
	}
	request->answer->data = json_pack("{s[]so}", "devices", "untested", untested);
	if (result == 0 && !request->answer->data)
		return fail(request->error, ENOMEM, DOCUMENT_FAILURE);
	if (result == 0)
		result = check_budget(request, tested);
	for (size_t i = 0; result == 0 && i < config->device_count; i++)
		if (tested[i])
			post_job(request->show, i, JOB_DIAGNOSE, "");
	return result;
}

int job_read_register(const struct request *request)
{
	const struct config *config = request->show->config;
	const int index = config->device_count == 1 ? 0 : request->session->selected;

	if (request->count != 2 || !same_word(request->words[0], "read"))
		return refuse(request->error, "the socket has only: reg read REG");
	if (index == NO_DEVICE)
		return refuse(request->error, "of which device? Choose one first with: use DEVICE");

	struct chipctl_device *handle = config->devices[index].handle;

	if (chipctl_check_register(handle, request->words[1], NULL) < 0)
		return refuse(request->error, "%s", chipctl_error(handle));
	post_job(request->show, (size_t)index, JOB_READ, request->words[1]);
	return 0;
}

static json_t *describe_pins(uint64_t pins)
{
	json_t *list = json_array();

	for (unsigned i = 0; i < CHIPCTL_MAX_CHANNELS; i++)
		if (pins & channel_bit(i))
			document_append(&list, json_integer(i + 1));
	return list;
}

/* Returns the pins that the configuration wires, and lists the pixels of the faulty among them. */
static uint64_t find_pixels(const struct config *config, size_t device, uint64_t faulty,
			    json_t **list)
{
	struct target target = {0};
	char name[PIXEL_NAME_SIZE];
	struct error unused;
	uint64_t wired = 0;

	target_parse(config, (int)device, "all", &target, &unused);
	for (size_t i = 0; i < 4 * target.count; i++) {
		const struct pixel *pixel = &target.pixels[i / 4];
		const unsigned pin = pixel->channel[i % 4] % CHIPCTL_MAX_CHANNELS;

		if (pixel->channel[i % 4] == NO_CHANNEL)
			continue;
		wired |= channel_bit(pin);
		pixel_name(config, NO_DEVICE, pixel, name);
		if ((faulty & channel_bit(pin)) && pixel->source != PIXEL_CHANNEL)
			document_append(list, json_pack("{sissss?}", "pin", pin + 1, "pixel", name,
							"led", pixel_led_name(pixel, i % 4)));
	}
	target_free(&target);
	return wired;
}

/* A higher rail may lift only the red LEDs' pins far enough, so a third of the pins is many. */
static bool has_many_shorts(uint64_t shorted, uint64_t wired)
{
	const int count = __builtin_popcountll(shorted & wired);

	return count >= MANY_SHORTS && 3 * count >= __builtin_popcountll(wired);
}

static json_t *describe_diagnosis(const struct config *config, size_t index,
				  const struct job_outcome *outcome)
{
	const struct device *device = &config->devices[index];
	json_t *pixels = json_array();
	const uint64_t wired =
		find_pixels(config, index, outcome->open | outcome->shorted, &pixels);
	const uint64_t unwired = all_channels(device->channels) & ~wired;
	const bool may_be_disabled = !(outcome->open | outcome->shorted) &&
				     chipctl_answers_while_disabled(device->handle);
	const char *hint = NULL;

	if (may_be_disabled && unwired)
		hint = "pins without an LED should read as open, and none does; check that EN is "
		       "high";
	else if (may_be_disabled)
		hint = "this chip also finds nothing while EN is low; if no LED lights, check EN";
	else if (has_many_shorts(outcome->shorted, wired & ~outcome->open))
		hint = "good LEDs read as shorted if their supply is higher than the chip's VDD; "
		       "check the supply";
	return json_pack("{sssososososbss?}", "name", device_title(device), "open",
			 describe_pins(outcome->open & wired), "short",
			 describe_pins(outcome->shorted & wired), "pixels", pixels, "unwired",
			 describe_pins(unwired), "inconclusive", may_be_disabled && unwired, "hint",
			 hint);
}

static void add_diagnosis(json_t **data, json_t *diagnosis)
{
	json_t *devices = json_incref(json_object_get(*data, "devices"));

	document_append(&devices, diagnosis);
	document_set(data, "devices", devices);
}

void job_finish(const struct show *show, struct answer *answer)
{
	for (size_t i = 0; answer->result == 0 && i < show->config->device_count; i++) {
		const struct job *job = &outputs_at(&show->outputs, i)->wanted.job;
		const struct job_outcome *outcome = &outputs_at(&show->outputs, i)->report.job;

		if (!answer->ticket.touched[i])
			continue;
		if (outcome->serial != job->serial) {
			answer->result = fail(&answer->error, ECANCELED,
					      "a reload came in between; try again");
			break;
		}
		answer->result = outcome->result;
		if (outcome->result < 0)
			answer->error = outcome->error;
		else if (job->kind == JOB_READ)
			answer->data =
				json_pack("{sssi}", "register", job->name, "value", outcome->value);
		else
			add_diagnosis(&answer->data, describe_diagnosis(show->config, i, outcome));
		if (answer->result == 0 && !answer->data)
			answer->result = fail(&answer->error, ENOMEM, DOCUMENT_FAILURE);
	}
}
