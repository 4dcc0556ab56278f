/* From ledd's answers to topics and payloads, and from commands to requests. */
#include <string.h>

#include "daemon/mqtt/log_limit.h"
#include "daemon/mqtt/queue.h"
#include "daemon/mqtt/retained.h"
#include "rig/fixture_show.h"
#include "util/text.h"

static const char list[] =
	"{'scenes':[{'name':'Candle','source':'shipped'},{'name':'breathe','source':'effect'},"
	"{'name':'steps','needs':'step'},{'name':'meter','needs':'value'},"
	"{'name':'alert','source':'shipped','priority':80},{'name':'Bell_1','priority':51}],'"
	"lights':["
	"{'name':'ring','order':'grb','devices':['top'],'white':null},"
	"{'name':'Desk_1','order':'cw','devices':['top','side'],'white':[3000,6000]},"
	"{'name':'a/ü','order':'mono','devices':['top'],'white':null},"
	"{'name':'a_2f_c3_bc','order':'rg','devices':['top'],'white':null}]}";
static const char update[] =
	"{'brightness':12.5,'layers':[{'scene':'Bell_1','priority':50}],"
	"'devices':[{'name':'top','ok':false,'error':null},{'name':'side','error':'no answer'}],"
	"'lights':[{'name':'ring','on':true,'brightness':50.2,'scene':null,'color':'ff8001'},"
	"{'name':'Desk_1','on':false,'brightness':100,'scene':null,'color':null,'kelvin':null},"
	"{'name':'a/ü','on':true,'brightness':0,'scene':'Candle','color':'a8a8a8'}]}";

enum {
	RING,
	DESK,
	MONO,
	RED_GREEN,
	BELL,
	MASTER,
};

static const struct node node = {"n", "Hall", "ha"};
static struct entities entities;

/* The tests write JSON with single quotes. */
static char *quoted(const char *text)
{
	char *copy = (char *)scratch_text("%s", text);

	for (char *c = copy; (c = strchr(c, '\''));)
		*c = '"';
	return copy;
}

static int read_entities(const char *list_text, const char *update_text)
{
	json_t *listed = json_loads(quoted(list_text), 0, NULL);
	json_t *updated = json_loads(quoted(update_text), 0, NULL);
	struct error error;
	const int result = entities_read(&entities, listed, updated, &error);

	json_decref(listed);
	json_decref(updated);
	return result;
}

static int set_up(void **state)
{
	(void)state;
	return read_entities(list, update);
}

static int tear_down(void **state)
{
	(void)state;
	entities_free(&entities);
	return 0;
}

/* Returns the requests with a ';' after each, or '!' and the refusal. */
static const char *translated(size_t entity, const char *payload)
{
	static char text[1024];
	struct command_requests requests;
	struct command command;
	struct queue queue = {0};
	struct error error;

	text[0] = '\0';
	if (command_read(&entities, &entities.list[entity], quoted(payload), strlen(payload),
			 &command, &error) < 0)
		return scratch_text("!%s", error.text);
	assert_int_equal(queue_add(&queue, &entities.list[entity], &command, &error), 0);
	assert_true(queue_take(&queue, &entities, &requests));
	queue_clear(&queue);
	for (size_t i = 0; i < requests.count; i++)
		text_append(text, sizeof(text), "%s;", requests.lines[i]);
	return text;
}

static void commands_become_requests(void **state)
{
	static const struct {
		size_t entity;
		const char *payload;
		const char *requests;
	} cases[] = {
		{RING, "{'state':'ON','later':[],'effect':null}", "on ring;"},
		{RING, "{'state':'off','transition':0.25}", "off ring fade=250ms;stop flash-"},
		{RING, "{'state':'ON','brightness':0}", "off ring;"},
		{RING, "{'state':'ON','brightness':-3}", "off ring;"},
		{RING, "{'state':'toggle','brightness':1000}", "toggle ring brightness=100.00%;"},
		{RING, "{'state':'ON','brightness':51,'transition':2}",
		 "on ring brightness=20.00% fade=2000ms;"},
		{RING, "{'state':'ON','transition':-1}", "on ring fade=0ms;"},
		{RING, "{'state':'ON','transition':1e300}", "on ring fade=86400000ms;"},
		{MONO, "{'state':'ON','brightness':51}", "on a/ü color=full brightness=20.00%;"},
		{RING, "{'state':'ON','color':{'r':-1,'g':16,'b':254.6}}",
		 "on ring color=#0010ff;"},
		{RING, "{'state':'ON','color':{'r':1,'g':2,'b':3,'w':300}}",
		 "on ring color=#010203ff;"},
		{DESK, "{'state':'ON','color_temp':4100}", "on Desk_1 color=4100K;"},
		{DESK, "{'state':'ON','color_temp':250}", "on Desk_1 color=4000K;"},
		{DESK, "{'state':'ON','color_temp':500}", "on Desk_1 color=3000K;"},
		{DESK, "{'state':'ON','color_temp':1081370}", "on Desk_1 color=6000K;"},
		{DESK, "{'state':'ON','color_temp':99999999999999999999}",
		 "on Desk_1 color=6000K;"},
		{DESK, "{'state':'ON','color_temp':-619714}", "on Desk_1 color=3000K;"},
		{RING, "{'state':'ON','color_temp':1}", "on ring color=15000K;"},
		{RING, "{'state':'ON','effect':'candle','transition':0}",
		 "on ring scene=Candle fade=0ms;"},
		{RING, "{'state':'ON','effect':'alert'}", "on ring scene=alert;"},
		{RING, "{'state':'ON','effect':'off'}", "on ring scene=none;"},
		{RING, "{'state':'ON','effect':'None'}", "on ring scene=none;"},
		{BELL, "ON", "play Bell_1;"},
		{BELL, "off\r\n", "stop Bell_1;"},
		{MASTER, "12.5", "brightness 12.50%;"},
		{MASTER, "250\n", "brightness 100.00%;"},
		{MASTER, "-5", "brightness 0.00%;"},
	};

	(void)state;
	for (size_t i = 0; i < ARRAY_SIZE(cases); i++)
		assert_has(translated(cases[i].entity, cases[i].payload), cases[i].requests);
}

static void a_flash_is_a_notice_and_switches_nothing_on(void **state)
{
	const char *requests = translated(RING, "{'state':'ON','flash':2,'brightness':51}");

	(void)state;
	assert_has(
		requests,
		"blink ring #ff800100 period=500ms duration=2000ms brightness=20.00% priority=51 ");
	assert_string_equal(strchr(requests, ';'), ";");
	assert_has(translated(RING, "{'state':'OFF','flash':2}"), "off ring;blink ring ");
}

static void a_command_with_a_fault_gives_no_request(void **state)
{
	static const struct {
		size_t entity;
		const char *payload;
		const char *why;
	} cases[] = {
		{RING, "ON", "not a JSON object"},
		{RING, "{'state':'ON'} off", "not a JSON object"},
		{RING, "{'state':'ON','state':'OFF'}", "each member once"},
		{RING, "{'state':'ON','effect':'Candle\\u0000 x'}", "not a JSON object"},
		{RING, "{'brightness':5}", "state is not ON, OFF or TOGGLE"},
		{RING, "{'state':'ON','brightness':'5'}", "brightness is not a number"},
		{RING, "{'state':'ON','color':{'r':1,'g':2}}", "color: b is not a number"},
		{RING, "{'state':'ON','color':{'r':1,'g':2,'b':3},'color_temp':3000}", "both"},
		{DESK, "{'state':'ON','color':{'r':1,'g':2,'b':3}}", "has no colours"},
		{MONO, "{'state':'ON','color_temp':3000}", "has no colour temperature"},
		{DESK, "{'state':'ON','color_temp':'warm'}", "color_temp is not a number"},
		{RING, "{'state':'ON','brightness':5,'effect':'Candle priority=99'}", "no scene"},
		{RING, "{'state':'ON','effect':'steps'}", "no scene"},
		{RING, "{'state':'ON','effect':7}", "effect is not a text"},
		{RING, "{'state':'OFF','transition':'1s'}", "transition is not a number"},
		{RING, "{'state':'ON','flash':'short'}", "flash is not a number"},
		{BELL, "ON target=all", "not ON or OFF"},
		{BELL, "ON      x", "not ON or OFF"},
		{MASTER, "all 5", "not a number"},
	};

	(void)state;
	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		const char *outcome = translated(cases[i].entity, cases[i].payload);

		assert_has(outcome, cases[i].why);
		assert_null(strchr(outcome, ';'));
	}
}

static void assert_retained(const char *topic, const char *payload)
{
	json_t *messages = retained_describe(&node, &entities, true);
	char *text =
		document_format(json_object_get(messages, topic), JSON_COMPACT | JSON_ENCODE_ANY);

	assert_non_null(text);
	assert_has(text, quoted(payload));
	free(text);
	json_decref(messages);
}

static void states_have_what_home_assistant_needs(void **state)
{
	(void)state;
	assert_retained("ledd/n/ring/state", "{'state':'ON','brightness':128,'effect':'off',"
					     "'color_mode':'rgb','color':{'r':255,'g':128,'b':1}}");
	assert_retained("ledd/n/desk-1/state", "'color_mode':'color_temp','color_temp':4000}");
	assert_retained("ledd/n/a_2f_c3_bc/state",
			"'brightness':1,'effect':'Candle','color_mode':'brightness'}");
	assert_retained("ha/light/n/a-2f-c3-bc/config",
			"'supported_color_modes':['rgb','color_temp'],'effect':true,"
			"'effect_list':['off','Candle','breathe']");
	assert_retained("ha/switch/n/_notice-bell-1/config", "'unique_id':'n-_notice-bell-1'");
	assert_retained("ledd/n/_notice-bell-1/state", "OFF");
	assert_retained("ha/number/n/_master-brightness/config", "'min':0,'max':100");
	assert_retained("ledd/n/_master-brightness/state", "12.5");
}

static void a_light_needs_each_of_its_chips_to_answer(void **state)
{
	(void)state;
	assert_retained("ledd/n/ring/availability", "online");
	assert_retained("ledd/n/desk-1/availability", "offline");
}

static void only_its_own_topics_match(void **state)
{
	char id[OBJECT_ID_SIZE];

	(void)state;
	assert_true(topic_match(&node, TOPIC_COMMAND, "ledd/n/desk-1/set", id));
	assert_ptr_equal(entities_find(&entities, id), &entities.list[DESK]);
	assert_false(topic_match(&node, TOPIC_COMMAND, "ledd/n2/ring/set", id));
	assert_false(topic_match(&node, TOPIC_COMMAND, "ledd/n/ring/set/x", id));
	assert_false(topic_match(&node, TOPIC_COMMAND, "ledd/n", id));
	assert_false(topic_match(&node, TOPIC_CONFIG, "ha/switch/n/ring/config", id));
	assert_false(topic_match(&node, TOPIC_COMMAND,
				 scratch_text("ledd/n/%0*d/set", (int)OBJECT_ID_SIZE, 0), id));
}

static void a_foreign_answer_leaves_the_lights_alone(void **state)
{
	(void)state;
	assert_int_equal(read_entities("{}", update), -EPROTO);
	assert_int_equal(read_entities("{'lights':[{'name':'a b'}]}", update), -EPROTO);
	assert_int_equal(entities.count, 6);
}

static void the_log_takes_a_burst_and_then_a_line_in_each_interval(void **state)
{
	const uint64_t start = 5 * SECOND;
	struct log_limit limit = {0};
	unsigned long left_out = 0;
	unsigned lines = 0;

	(void)state;
	for (unsigned i = 0; i < 100; i++)
		lines += log_limit_allows(&limit, start, &left_out);
	assert_int_equal(lines, 10);
	assert_false(log_limit_allows(&limit, start + 9 * SECOND, &left_out));
	assert_true(log_limit_allows(&limit, start + 10 * SECOND, &left_out));
	assert_int_equal(left_out, 91);
	assert_false(log_limit_allows(&limit, start + 10 * SECOND, &left_out));
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(commands_become_requests),
		cmocka_unit_test(a_flash_is_a_notice_and_switches_nothing_on),
		cmocka_unit_test(a_command_with_a_fault_gives_no_request),
		cmocka_unit_test(states_have_what_home_assistant_needs),
		cmocka_unit_test(a_light_needs_each_of_its_chips_to_answer),
		cmocka_unit_test(only_its_own_topics_match),
		cmocka_unit_test(a_foreign_answer_leaves_the_lights_alone),
		cmocka_unit_test(the_log_takes_a_burst_and_then_a_line_in_each_interval),
	};

	return cmocka_run_group_tests(tests, set_up, tear_down);
}
