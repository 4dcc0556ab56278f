/* [scene] sections. They are kept as text, and checked here once so that playing cannot fail. */
#include <stdlib.h>
#include <string.h>

#include "layers/show.h"
#include "util/clock.h"
#include "util/text.h"

/* How far `then` is followed in advance; it may go round for ever. */
#define MOST_LINKS 8

/* Where the name is in the hash table, or else the free place for it. */
static size_t *table_place(const struct config *config, const char *name)
{
	size_t place = word_hash(name) % config->scene_table_size;

	while (config->scene_table[place] &&
	       !same_word(config->scenes[config->scene_table[place] - 1]->name, name))
		place = (place + 1) % config->scene_table_size;
	return &config->scene_table[place];
}

static size_t scene_index(const struct config *config, const char *name)
{
	const size_t number = config->scene_count ? *table_place(config, name) : 0;

	return number ? number - 1 : config->scene_count;
}

const struct section *config_find_scene(const struct config *config, const char *name)
{
	const size_t index = scene_index(config, name);

	return index < config->scene_count ? config->scenes[index] : NULL;
}

int scene_check_name(const struct config *config, const char *name, struct error *error)
{
	struct nearest nearest = {.word = name};

	if (effect_find(name) || config_find_scene(config, name))
		return 0;
	for (size_t i = 0; i < config->scene_count; i++)
		nearest_consider(&nearest, config->scenes[i]->name);
	for (size_t i = 0; effect_at(i); i++)
		nearest_consider(&nearest, effect_at(i)->name);
	error_set(error, "there is no scene '%.40s'", name);
	if (!nearest_suggest(&nearest, error))
		error_append(error, "; 'ledctl list' names them");
	return -EINVAL;
}

int scene_check_playable(const struct config *config, const char *name, struct error *error)
{
	if (same_word(name, "steps") && !config_find_scene(config, name))
		return refuse(
			error,
			"the effect steps cannot play by itself; name a scene that has steps");
	return scene_check_name(config, name, error);
}

int look_check_with(const struct look *look, const struct config *config, struct error *error)
{
	char name[NAME_SIZE + 1];

	for (const char *list = look->with; list_next(&list, name, sizeof(name));)
		if (scene_check_playable(config, name, error) < 0)
			return -EINVAL;
	return 0;
}

int look_check_then(const struct look *look, const struct config *config,
		    const struct target *target, struct error *error)
{
	char name[NAME_SIZE];
	int result = look->then[0] ? scene_check_playable(config, look->then, error) : 0;

	text_copy(name, sizeof(name), look->then);
	for (unsigned link = 0; result == 0 && name[0] && link < MOST_LINKS; link++) {
		struct look next;

		look_init(&next);

		/* A scene's own faults are reported with it. */
		const bool inherits =
			look_add_scene(&next, config, name, error) == 0 && !next.target;

		if (inherits && look_check_colors(&next, config, target, error) < 0)
			result = refuse(error, "then: '%s' would play on the same target, and %s",
					name, error->text);
		text_copy(name, sizeof(name), inherits ? next.then : "");
		look_free(&next);
	}
	return result;
}

static void enter_scene(struct config *config, const struct section *section)
{
	config->scenes[config->scene_count++] = section;
	*table_place(config, section->name) = config->scene_count;
}

static void add_scene(struct config *config, struct section *section, struct faults *faults)
{
	const struct section *first = config_find_scene(config, section->name);

	for (size_t i = 0; i < section->entry_count; i++)
		words_squeeze(section->entries[i].value);
	/* The shipped scenes are read last, and give way. */
	if (first && !section->shipped)
		faults_add(faults, section->origin, "there is a scene '%s' already, at %s:%u",
			   section->name, first->origin.file, first->origin.line);
	else if (same_word(section->name, "all") || same_word(section->name, "none"))
		faults_add(faults, section->origin, "'%s' cannot name a scene", section->name);
	else if (config->scene_count >= MOST_SCENES && !section->shipped)
		faults_add(faults, section->origin, "there are more than %d scenes", MOST_SCENES);
	else if (!first)
		enter_scene(config, section);
}

static void blame(const struct section *scene, enum look_key key, const struct error *error,
		  struct faults *faults)
{
	const struct entry *entry = section_entry(scene, look_keys[key]);

	faults_add(faults, entry ? entry->origin : scene->origin, "%s", error->text);
}

static void check_scene(const struct config *config, const struct section *scene,
			struct faults *faults)
{
	const size_t faults_before = faults->count;
	struct target target = {0};
	enum look_key culprit = KEY_EFFECT;
	struct error error;
	struct look look;

	look_init(&look);
	for (size_t i = 0; i < scene->entry_count; i++)
		if (look_set(&look, scene->entries[i].key, scene->entries[i].value, &error) < 0)
			faults_add(faults, scene->entries[i].origin, "%s", error.text);
	if (faults->count == faults_before && look_finish(&look, &culprit, &error) < 0)
		blame(scene, culprit, &error, faults);
	if (look.target && look_target(&look, config, NO_DEVICE, &target, &error) == -EINVAL)
		blame(scene, KEY_TARGET, &error, faults);
	if (look_check_with(&look, config, &error) < 0)
		blame(scene, KEY_WITH, &error, faults);
	if (look_check_then(&look, config, &target, &error) < 0)
		blame(scene, KEY_THEN, &error, faults);
	target_free(&target);
	look_free(&look);
}

enum visit {
	UNSEEN,
	ON_PATH,
	DONE
};

struct visitor {
	size_t scene;
	const char *rest; /* of its `with` */
};

static struct visitor visitor_of(const struct config *config, size_t scene)
{
	const struct entry *with = section_entry(config->scenes[scene], "with");

	return (struct visitor){scene, with ? with->value : NULL};
}

static void find_loops(const struct config *config, size_t root, struct visitor *path,
		       enum visit *visits, struct faults *faults)
{
	char name[NAME_SIZE + 1];

	path[0] = visitor_of(config, root);
	visits[root] = ON_PATH;
	for (size_t depth = 1; depth > 0;) {
		struct visitor *visitor = &path[depth - 1];
		const struct section *scene = config->scenes[visitor->scene];

		if (!list_next(&visitor->rest, name, sizeof(name))) {
			visits[visitor->scene] = DONE;
			depth--;
			continue;
		}

		const size_t next = scene_index(config, name);

		if (next < config->scene_count && visits[next] == ON_PATH) {
			faults_add(faults, section_entry(scene, "with")->origin,
				   "with makes a loop: '%s' leads back to '%s'", name, scene->name);
		} else if (next < config->scene_count && visits[next] == UNSEEN) {
			visits[next] = ON_PATH;
			path[depth++] = visitor_of(config, next);
		}
	}
}

void config_add_scenes(struct config *config, struct faults *faults)
{
	const size_t most = config->sections.count + 1;
	struct visitor *path = calloc(most, sizeof(*path));
	enum visit *visits = calloc(most, sizeof(*visits));

	config->scenes = calloc(most, sizeof(const struct section *));
	config->scene_table_size = 2 * most + 1;
	config->scene_table = calloc(config->scene_table_size, sizeof(*config->scene_table));
	if (config->scenes && config->scene_table && path && visits) {
		for (size_t i = 0; i < config->sections.count; i++)
			if (config->sections.list[i].kind == SECTION_SCENE)
				add_scene(config, &config->sections.list[i], faults);
		for (size_t i = 0; i < config->scene_count && config->scenes[i]; i++) {
			check_scene(config, config->scenes[i], faults);
			if (visits[i] == UNSEEN)
				find_loops(config, i, path, visits, faults);
		}
	} else {
		faults_add(faults, (struct origin){"scenes", 0}, "out of memory");
	}
	free(path);
	free(visits);
}

void config_check_exit_scene(const struct config *config, const struct config_source *source,
			     const struct entry *entry, struct faults *faults)
{
	const struct play play = {.scene = config->exit_scene, .selected = NO_DEVICE};
	enum look_key culprit = KEY_EFFECT;
	struct layer *layer = NULL;
	struct error why;
	struct look look;

	look_init(&look);
	if (look_add_scene(&look, config, config->exit_scene, &why) == 0 &&
	    look_finish(&look, &culprit, &why) == 0 && (look_lifetime(&look) != NEVER || look.with))
		faults_add(
			faults, entry->origin,
			"on-exit: the scene '%s' needs ledd; choose one without duration, repeat "
			"or with",
			config->exit_scene);
	/* A chip from -d is none of ledd's, and broken devices cannot be asked. */
	else if (!source->extra && faults->count == 0 &&
		 show_build_layer(config, &play, &layer, &why) == 0 && layer_moves(layer) &&
		 engines_judge(config, layer, &why) < 0)
		faults_add(
			faults, entry->origin,
			"on-exit: the scene '%s' needs ledd, since %s; choose a still one, or one "
			"that the chips can run, if need be with engine = chip",
			config->exit_scene, why.text);
	layer_free(layer);
	look_free(&look);
}
