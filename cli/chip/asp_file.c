#include "cli/chip/asp_file.h"

#include <endian.h>
#include <string.h>
#include <sys/stat.h>

#include "cli/common/print.h"
#include "util/text.h"

int asp_load(struct app *app, enum asp_use use, struct asp_program *program)
{
	const char *path = app->words[2];

	*program = (struct asp_program){.file = strcmp(path, "-") == 0 ? "stdin" : path};

	const int result = asp_read_file(path, use != ASP_TO_DISASSEMBLE, program, &app->error);

	if (result == 0)
		return 0;
	if (program->faults.count == 0)
		diagnostics_add(&program->faults, (struct origin){program->file, 0}, "%s",
				app->error.text);
	app->error.text[0] = '\0';
	if (app->options.json && use != ASP_TO_RUN)
		print_json(describe_diagnostics(&program->faults));
	else
		print_diagnostics(&program->faults);
	diagnostics_free(&program->faults);
	return result;
}

/* With --json, prints the answer once the file is whole. */
static int finish(struct app *app, FILE *file, json_t *answer)
{
	const int result = output_close(app, file);

	if (result == 0 && app->options.json)
		print_json(json_incref(answer));
	return result;
}

int asp_put_words(struct app *app, const struct asp_program *program)
{
	json_auto_t *answer = json_pack("{sb}", "ok", true);
	FILE *file = output_open(app);

	if (!file)
		return -EINVAL;
	for (size_t i = 0; i < program->count; i++) {
		const uint16_t word = program->words[i];

		document_append_at(&answer, "words", json_integer(word));
		if (app->options.output)
			fwrite(&(uint16_t){htobe16(word)}, sizeof(word), 1, file);
		else if (!app->options.json)
			fprintf(file, "%04x\n", word);
	}
	return finish(app, file, answer);
}

static json_t *describe_line(const struct asp_line *line, size_t address, uint16_t word)
{
	json_t *entry = json_pack("{sisi}", "address", (int)address, "word", word);

	document_set(&entry, "label", line->label[0] ? json_string(line->label) : json_null());
	document_set(&entry, "instruction", json_string(line->instruction));
	document_set(&entry, "remark", json_string(line->remark));
	return entry;
}

static int put_source(struct app *app, const struct asp_program *program)
{
	json_auto_t *answer = json_pack("{sb}", "ok", true);
	FILE *file = output_open(app);
	struct asp_line line;

	if (!file)
		return -EINVAL;
	for (size_t i = 0; i < program->count; i++) {
		asp_disassemble(program->words, program->count, i, &line);
		document_append_at(&answer, "lines", describe_line(&line, i, program->words[i]));
		if (line.label[0])
			text_append(line.label, sizeof(line.label), ":");
		if (app->options.output || !app->options.json)
			fprintf(file, "%-8s%-26s; %02zx: %04x  %s\n", line.label, line.instruction,
				i, program->words[i], line.remark);
	}
	return finish(app, file, answer);
}

static bool is_same_file(const char *a, const char *b)
{
	struct stat first;
	struct stat second;

	return stat(a, &first) == 0 && stat(b, &second) == 0 && S_ISREG(first.st_mode) &&
	       first.st_dev == second.st_dev && first.st_ino == second.st_ino;
}

int asp_convert(struct app *app, enum asp_use use)
{
	const char *output = app->options.output;
	struct asp_program program;

	if (output && strcmp(output, "-") == 0 && app->options.json)
		return refuse(&app->error, "--json and '-o -' cannot share the standard output");
	if (output && is_same_file(app->words[2], output))
		return refuse(&app->error, "%s: the output would overwrite the input", output);

	const int result = asp_load(app, use, &program);

	if (result < 0)
		return result;
	return use == ASP_TO_ASSEMBLE ? asp_put_words(app, &program) : put_source(app, &program);
}
