#include "cli/chip/asp_file.h"

#include <endian.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "cli/common/print.h"
#include "util/document.h"
#include "util/text.h"
#include "util/textfile.h"

struct loading {
	const char *name;
	bool accept_source;
	uint16_t *words;
	size_t *count;
	struct diagnostics diagnostics;
	struct error error; /* about the file as a whole */
};

static void collect(void *context, unsigned line, const char *message)
{
	struct loading *loading = context;

	diagnostics_add(&loading->diagnostics, (struct origin){loading->name, line}, "%s", message);
}

static int read_binary(struct loading *loading, const uint8_t *bytes, size_t length)
{
	if (length % 2)
		return refuse(&loading->error,
			      "it is not text, and its odd length of %zu bytes is not 16-bit words",
			      length);
	if (length / 2 > ASP_MAX_WORDS)
		return refuse(&loading->error, "its %zu binary words are more than the chip's %d",
			      length / 2, ASP_MAX_WORDS);
	*loading->count = length / 2;
	for (size_t i = 0; i < length / 2; i++)
		loading->words[i] = (uint16_t)(bytes[2 * i] << 8 | bytes[2 * i + 1]);
	return 0;
}

static int read_form(struct loading *loading, const uint8_t *bytes, size_t length, const char *text)
{
	const struct asp_reporter reporter = {collect, loading};
	const enum asp_form form = asp_form_of(bytes, length, text);

	if (form == ASP_BINARY)
		return read_binary(loading, bytes, length);
	if (form == ASP_DAMAGED_TEXT)
		return refuse(&loading->error, "it starts as text, but holds a NUL byte");

	const int result = form == ASP_HEX
				   ? asp_read_hex(text, loading->words, loading->count, &reporter)
				   : asp_assemble(text, loading->words, loading->count, &reporter);

	if (result == -ENOMEM)
		return out_of_memory(&loading->error);
	if (form == ASP_SOURCE && !loading->accept_source && (result < 0 || *loading->count)) {
		diagnostics_free(&loading->diagnostics);
		return refuse(&loading->error, "it is text, but not hex words or a C array; "
					       "source is for 'ledctl asp assemble'");
	}
	return result;
}

static int read_program(struct loading *loading, const char *path)
{
	char *bytes = NULL;
	char *text = NULL;
	size_t length = 0;
	int result = textfile_read(path, &bytes, &length, &loading->error);

	if (result < 0)
		return result;
	result = textfile_decode(bytes, length, &text, &loading->error);
	if (result != -ENOMEM)
		result = read_form(loading, (const uint8_t *)bytes, length, text);
	free(text);
	free(bytes);
	if (result == 0 && *loading->count == 0)
		return refuse(&loading->error, "the program is empty");
	return result;
}

/* With `json`, the faults are printed as `check` prints them for scripts. */
static int load(struct app *app, const char *path, struct loading *loading, bool json)
{
	loading->name = strcmp(path, "-") == 0 ? "stdin" : path;
	*loading->count = 0;

	const int result = read_program(loading, path);

	if (result == 0)
		return 0;
	if (json && result == -EINVAL && loading->diagnostics.count == 0)
		collect(loading, 0, loading->error.text);
	diagnostics_sort(&loading->diagnostics);
	if (loading->diagnostics.count == 0)
		error_set(&app->error, "%s: %s", loading->name, loading->error.text);
	else
		app->error.text[0] = '\0';
	if (json && loading->diagnostics.count)
		print_json(describe_diagnostics(&loading->diagnostics));
	else
		print_diagnostics(&loading->diagnostics);
	diagnostics_free(&loading->diagnostics);
	return result;
}

int asp_load(struct app *app, const char *path, bool accept_source, uint16_t words[ASP_MAX_WORDS],
	     size_t *count)
{
	struct loading loading = {.accept_source = accept_source};

	loading.words = words;
	loading.count = count;
	return load(app, path, &loading, false);
}

static bool is_same_file(const char *a, const char *b)
{
	struct stat first;
	struct stat second;

	return stat(a, &first) == 0 && stat(b, &second) == 0 && S_ISREG(first.st_mode) &&
	       first.st_dev == second.st_dev && first.st_ino == second.st_ino;
}

/* Gives an errno. The file is cut only once all is written, so a full disk does not empty it. */
static int overwrite(int fd, const uint8_t *bytes, size_t length)
{
	struct stat status;

	for (size_t done = 0; done < length;) {
		const ssize_t written = write(fd, bytes + done, length - done);

		if (written < 0 && errno != EINTR)
			return errno;
		done += written > 0 ? (size_t)written : 0;
	}
	if (fstat(fd, &status) < 0 || (S_ISREG(status.st_mode) && ftruncate(fd, (off_t)length) < 0))
		return errno;
	return 0;
}

static int write_output(struct app *app, const void *bytes, size_t length)
{
	const char *path = app->options.output;

	if (!path || strcmp(path, "-") == 0) {
		fwrite(bytes, 1, length, stdout);
		return 0;
	}

	const int fd = open(path, O_WRONLY | O_CREAT | O_CLOEXEC, 0666);

	if (fd < 0)
		return refuse(&app->error, "%s: cannot open it: %s", path, strerror(errno));

	int code = overwrite(fd, bytes, length);

	if (close(fd) < 0 && code == 0)
		code = errno;
	return code ? fail(&app->error, EIO, "%s: cannot write it: %s", path, strerror(code)) : 0;
}

int asp_put_words(struct app *app, const uint16_t *words, size_t count)
{
	uint16_t big_endian[ASP_MAX_WORDS] = {0};

	for (size_t i = 0; i < count; i++)
		big_endian[i] = htobe16(words[i]);

	const int result = app->options.output ? write_output(app, big_endian, 2 * count) : 0;

	if (result < 0)
		return result;

	json_t *list = json_array();

	for (size_t i = 0; i < count; i++) {
		document_append(&list, json_integer(words[i]));
		if (!app->options.json && !app->options.output)
			printf("%04x\n", words[i]);
	}
	if (app->options.json)
		print_json(json_pack("{sbsO}", "ok", true, "words", list));
	json_decref(list);
	return 0;
}

static int write_source(struct app *app, const uint16_t *words, size_t count)
{
	char *text = NULL;
	size_t length = 0;
	FILE *source = open_memstream(&text, &length);
	struct asp_line line;

	if (!source)
		return out_of_memory(&app->error);
	for (size_t i = 0; i < count; i++) {
		asp_disassemble(words, count, i, &line);
		if (line.label[0])
			text_append(line.label, sizeof(line.label), ":");
		fprintf(source, "%-8s%-26s; %02zx: %04x  %s\n", line.label, line.instruction, i,
			words[i], line.remark);
	}

	const int result =
		fclose(source) == 0 ? write_output(app, text, length) : out_of_memory(&app->error);

	free(text);
	return result;
}

static void print_lines_as_json(const uint16_t *words, size_t count)
{
	json_t *list = json_array();
	struct asp_line line;

	for (size_t i = 0; i < count; i++) {
		asp_disassemble(words, count, i, &line);

		json_t *entry = json_object();

		document_set(&entry, "address", json_integer((int)i));
		document_set(&entry, "word", json_integer(words[i]));
		document_set(&entry, "label",
			     line.label[0] ? json_string(line.label) : json_null());
		document_set(&entry, "instruction", json_string(line.instruction));
		document_set(&entry, "remark", json_string(line.remark));
		document_append(&list, entry);
	}
	print_json(json_pack("{sbso}", "ok", true, "lines", list));
}

int asp_convert(struct app *app, bool assembles)
{
	const char *output = app->options.output;
	uint16_t words[ASP_MAX_WORDS] = {0};
	size_t count = 0;
	struct loading loading = {.accept_source = assembles, .words = words, .count = &count};

	if (output && strcmp(output, "-") == 0 && app->options.json)
		return refuse(&app->error, "--json and '-o -' cannot share the standard output");
	if (output && is_same_file(app->words[2], output))
		return refuse(&app->error, "%s: the output would overwrite the input", output);

	int result = load(app, app->words[2], &loading, app->options.json);

	if (result < 0)
		return result;
	if (assembles)
		return asp_put_words(app, words, count);
	if (output || !app->options.json)
		result = write_source(app, words, count);
	if (result == 0 && app->options.json)
		print_lines_as_json(words, count);
	return result;
}
