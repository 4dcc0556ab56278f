#include "cli/chip/asp_file.h"

#include <endian.h>
#include <string.h>
#include <sys/stat.h>

#include "cli/common/print.h"
#include "util/text.h"

int asp_load(struct app *app, enum asp_verb verb, struct asp_program *program)
{
	const char *path = app->words[2];

	*program = (struct asp_program){.file = strcmp(path, "-") == 0 ? "stdin" : path};

	const int result = asp_read_file(path, verb != ASP_DISASSEMBLE, program, &app->error);

	if (result == 0)
		return 0;
	if (program->faults.count == 0)
		diagnostics_add(&program->faults, (struct origin){program->file, 0}, "%s",
				app->error.text);
	app->error.text[0] = '\0';
	if (app->options.json && verb != ASP_RUN)
		print_json(describe_diagnostics(&program->faults));
	else
		print_diagnostics(&program->faults);
	diagnostics_free(&program->faults);
	return result;
}

/* A file gets the word big-endian, and stdout in hex. Returns it as JSON. */
static json_t *put_word(const struct options *options, FILE *file, uint16_t word)
{
	if (options->output)
		fwrite(&(uint16_t){htobe16(word)}, sizeof(word), 1, file);
	else if (!options->json)
		fprintf(file, "%04x\n", word);
	return json_integer(word);
}

/* Writes the line of source for one word, and returns it as JSON. */
static json_t *put_line(const struct options *options, FILE *file,
			const struct asp_program *program, size_t address)
{
	const uint16_t word = program->words[address];
	json_t *entry = json_pack("{sisi}", "address", (int)address, "word", word);
	struct asp_line line;

	asp_disassemble(program->words, program->count, address, &line);
	document_set(&entry, "label", line.label[0] ? json_string(line.label) : json_null());
	document_set(&entry, "instruction", json_string(line.instruction));
	document_set(&entry, "remark", json_string(line.remark));
	if (line.label[0])
		text_append(line.label, sizeof(line.label), ":");
	if (options->output || !options->json)
		fprintf(file, "%-8s%-26s; %02zx: %04x  %s\n", line.label, line.instruction, address,
			word, line.remark);
	return entry;
}

int asp_save(struct app *app, enum asp_verb verb, const struct asp_program *program)
{
	const struct options *options = &app->options;
	json_auto_t *answer = json_pack("{sb}", "ok", true);
	FILE *file = output_open(app);

	if (!file)
		return -EINVAL;
	for (size_t i = 0; i < program->count; i++) {
		if (verb == ASP_DISASSEMBLE)
			document_append_at(&answer, "lines", put_line(options, file, program, i));
		else
			document_append_at(&answer, "words",
					   put_word(options, file, program->words[i]));
	}

	const int result = output_close(app, file);

	if (result == 0 && options->json)
		print_json(json_incref(answer));
	return result;
}

static bool is_same_file(const char *a, const char *b)
{
	struct stat first;
	struct stat second;

	return stat(a, &first) == 0 && stat(b, &second) == 0 && S_ISREG(first.st_mode) &&
	       first.st_dev == second.st_dev && first.st_ino == second.st_ino;
}

int asp_convert(struct app *app, enum asp_verb verb)
{
	const char *output = app->options.output;
	struct asp_program program;

	if (output && strcmp(output, "-") == 0 && app->options.json)
		return refuse(&app->error, "--json and '-o -' cannot share the standard output");
	if (output && is_same_file(app->words[2], output))
		return refuse(&app->error, "%s: the output would overwrite the input", output);

	const int result = asp_load(app, verb, &program);

	return result < 0 ? result : asp_save(app, verb, &program);
}
