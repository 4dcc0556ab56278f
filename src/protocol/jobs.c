#include "protocol/jobs.h"

#include <string.h>

#include "protocol/diagnosis.h"
#include "util/text.h"

/* What the test for open and shorted LEDs puts on each pin. */
#define TEST_CURRENT_UA 1000

static int post_test(struct show *show, size_t index, struct error *error)
{
	const struct device *device = &show->config->devices[index];
	const struct report *report = &outputs_at(&show->outputs, index)->report;
	const uint32_t budget = show->config->budget_ua;
	struct job job = {.kind = JOB_IDENTIFY};

	if (report->failing)
		return fail(error, EIO, "%s", report->error.text);
	if (chipctl_can(device->handle, CHIPCTL_DIAGNOSIS))
		job = (struct job){.kind = JOB_DIAGNOSE,
				   .draw = device->channels * TEST_CURRENT_UA};
	if (budget && job.draw && job.draw + outputs_stuck_draw(&show->outputs, index) > budget)
		return fail(error, EIO, "%s: its test takes %u mA, %s",
			    chipctl_label(device->handle), device->channels,
			    job.draw > budget ? "which is more than the budget"
					      : "and the budget is taken by a chip that fails");
	outputs_set_job(&show->outputs, index, &job);
	return 0;
}

/* Starts on the first of the devices `left` that can be tested. Returns whether there is one. */
static bool test_next(struct show *show, bool *left, json_t **report)
{
	struct error error;

	for (size_t i = 0; i < show->config->device_count; i++) {
		if (!left[i])
			continue;
		if (post_test(show, i, &error) == 0)
			return true;
		diagnosis_add_failure(report, &show->config->devices[i], error.text);
		left[i] = false;
	}
	return false;
}

int job_diagnose(struct request *request)
{
	struct show *show = request->show;

	if (show->config->device_count == 0)
		return refuse(request->error, "there is nothing to test: no device is configured");
	for (size_t i = 0; i < show->config->device_count; i++)
		show->stack.touched[i] = device_is_selected(request->selected, i);
	if (request_give(request, json_pack("{s[]s[]s[]}", "devices", "untested", "failed")) < 0)
		return -ENOMEM;
	test_next(show, show->stack.touched, &request->answer->data);
	return 0;
}

int job_read_register(struct request *request)
{
	const struct config *config = request->show->config;
	const struct token *words = request->arguments.names;
	const int index = config->device_count == 1 ? 0 : request->session->selected;

	if (request->arguments.name_count != 2 || !same_word(words[0].text, "read"))
		return refuse(request->error, "the socket has only: reg read REG");
	if (index == NO_DEVICE)
		return refuse(request->error, "of which device? Choose one first with: use DEVICE");

	struct chipctl_device *handle = config->devices[index].handle;

	if (chipctl_check_register(handle, words[1].text, NULL) < 0)
		return refuse(request->error, "%s", chipctl_error(handle));

	struct job job = {.kind = JOB_READ};

	text_copy(job.name, sizeof(job.name), words[1].text);
	outputs_set_job(&request->show->outputs, (size_t)index, &job);
	request->show->stack.touched[index] = true;
	return 0;
}

/* Returns 1 once the device's job is done, 0 until then, or its failure. */
static int check_job(const struct show *show, size_t index, bool overdue, struct error *error)
{
	const struct output *output = outputs_at(&show->outputs, index);
	const struct job_outcome *outcome = &output->report.job;

	if (outcome->serial == output->wanted.job.serial && outcome->result < 0)
		return fail(error, -outcome->result, "%s", outcome->error.text);
	if (outcome->serial == output->wanted.job.serial)
		return 1;
	if (output->report.failing)
		return fail(error, EIO, "%s", output->report.error.text);
	if (overdue)
		return fail(error, ETIMEDOUT, "%s: the bus has not answered in time",
			    chipctl_label(show->config->devices[index].handle));
	return 0;
}

/* Returns whether there is another device to ask. */
static bool take_outcome(struct show *show, size_t index, int result, struct answer *answer)
{
	const struct output *output = outputs_at(&show->outputs, index);

	if (output->wanted.job.kind == JOB_READ) {
		json_decref(answer->data);
		answer->result = result < 0 ? result : 0;
		answer->data = json_pack("{sssi}", "register", output->wanted.job.name, "value",
					 output->report.job.value);
		return false;
	}
	if (result > 0) {
		diagnosis_add(&answer->data, show->config, index, &output->report.job);
	} else {
		diagnosis_add_failure(&answer->data, &show->config->devices[index],
				      answer->error.text);
		/* A test that has not begun would keep its part of the budget. */
		outputs_set_job(&show->outputs, index, &(struct job){.kind = JOB_NONE});
	}
	answer->ticket.touched[index] = false;

	const bool has_next = test_next(show, answer->ticket.touched, &answer->data);

	show_render(show, show->rendered_at);
	return has_next;
}

bool job_advance(struct show *show, struct answer *answer, uint64_t *deadline, uint64_t now)
{
	const bool *left = answer->ticket.touched;
	const bool *first = memchr(left, true, show->config->device_count);

	if (first && answer->result == 0) {
		const size_t index = (size_t)(first - left);
		const int result = check_job(show, index, now >= *deadline, &answer->error);

		if (result == 0)
			return true;
		*deadline = now + BUS_PATIENCE;
		if (take_outcome(show, index, result, answer))
			return true;
	}
	if (answer->result == 0 && !answer->data)
		answer->result = fail(&answer->error, ENOMEM, DOCUMENT_FAILURE);
	return false;
}
