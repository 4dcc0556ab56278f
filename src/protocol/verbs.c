#include "protocol/verbs.h"

#include "protocol/handlers.h"
#include "protocol/jobs.h"
#include "protocol/subscription.h"

#define ANY MAX_WORDS
#define FADE KEY_BIT(KEY_FADE)

#define TARGETS "TARGET is a light (ring, ring:1-3), channels (7, 1-12, top:1,4), rgb:2 or all.\n"
#define VALUES                                                                                     \
	"VALUE is a level (0-255, 40%, on, off) or a colour (ff8800, '#f80', 255,136,0,\n"         \
	"orange, 'hsv(30,100%,100%)', 2700K). Join several of either with +.\n"
#define BY_THE_CHIP                                                                                \
	"Without ledd, the chip runs it by itself, with the nearest times that it has.\n"
#define LIGHT_KEYS "Keys: color=VALUE or +-NK, scene=SCENE or none, brightness=[+-]N%, fade=TIME.\n"

/* Each row keeps a line for its grammar, one for its handlers, and then its help. */
/* clang-format off */
const struct verb verbs[] = {
	{"set", {OPERANDS_PAIRS, 1, ANY, KEYS_OF_PAIRS},
	 change_prepare, change_start, FOLLOWUP_WAIT, VERB_LIGHTS,
	 {"TARGET VALUE [TARGET VALUE...] [KEY=VALUE...]",
	  "set these pixels, and leave the others alone", TARGETS VALUES,
	  "ledctl -d aw21036@1:0x34,rext=4k,current=15mA set rgb:1 orange"}},
	{"get", {OPERANDS_TARGETS, 0, ANY, 0},
	 NULL, query_get, FOLLOWUP_ANSWER, VERB_READS_TARGET,
	 {"[TARGET...]", "print each pixel's value",
	  TARGETS "The values are those asked for, before gamma, brightness and budget.\n",
	  "ledctl get ring:1-3"}},
	{"off", {OPERANDS_TARGETS, 0, ANY, FADE},
	 NULL, change_switch, FOLLOWUP_WAIT, 0,
	 {"[TARGET...] [fade=TIME]", "switch these pixels off",
	  TARGETS "Without a target it is 'off all', and also ends the notices.\n",
	  "ledctl off ring:1"}},
	{"on", {OPERANDS_TARGETS, 0, ANY, KEYS_OF_LIGHT},
	 change_prepare_on, change_switch, FOLLOWUP_WAIT, VERB_LIGHTS | VERB_SWITCHES_ON,
	 {"[TARGET...] [KEY=VALUE...]", "switch on, and change colour, scene or brightness",
	  TARGETS LIGHT_KEYS, "ledctl on lamp color=2700K brightness=40% fade=1s"}},
	{"toggle", {OPERANDS_TARGETS, 0, ANY, KEYS_OF_LIGHT},
	 change_prepare_on, change_switch, FOLLOWUP_WAIT, VERB_LIGHTS | VERB_SWITCHES_ON,
	 {"[TARGET...] [KEY=VALUE...]", "switch off if any of it is on, and else on",
	  TARGETS LIGHT_KEYS "Notices, which are layers above priority 50, do not count, and stay.\n",
	  "ledctl toggle lamp"}},
	{"breathe", {OPERANDS_PAIRS, 1, ANY, KEYS_OF_PAIRS},
	 change_prepare, change_start, FOLLOWUP_WAIT, VERB_LIGHTS,
	 {"TARGET VALUE [KEY=VALUE...]", "let pixels swell and fade", TARGETS VALUES BY_THE_CHIP,
	  "ledctl breathe rgb:1 blue period=3s"}},
	{"blink", {OPERANDS_PAIRS, 1, ANY, KEYS_OF_PAIRS},
	 change_prepare, change_start, FOLLOWUP_WAIT, VERB_LIGHTS,
	 {"TARGET VALUE [KEY=VALUE...]", "let pixels blink", TARGETS VALUES BY_THE_CHIP,
	  "ledctl blink rgb:1 red on=250ms off=750ms"}},
	{"play", {OPERANDS_SCENE, 1, ANY, KEYS_OF_PLAY},
	 change_prepare, change_start, FOLLOWUP_WAIT, VERB_LIGHTS,
	 {"SCENE [KEY=VALUE...]", "play a scene or an effect",
	  "A key overrides the scene's own. Without ledd, a scene that ends, or that the\n"
	  "chip cannot run by itself, keeps ledctl in the foreground.\n",
	  "ledctl play spin target=ring color=blue"}},
	{"next", {OPERANDS_SCENES, 1, ANY, KEYS_OF_SCENE},
	 change_prepare_next, change_next, FOLLOWUP_WAIT, VERB_LIGHTS,
	 {"SCENE... [KEY=VALUE...]", "play the scene after the one that is showing",
	  "If none of them is showing, it plays the first. 'none' is a place where none\n"
	  "plays. Each target keeps its own place. It needs ledd.\n",
	  "ledctl next reading evening night target=lamp"}},
	{"stop", {OPERANDS_LAYER, 1, 1, FADE},
	 NULL, change_stop, FOLLOWUP_WAIT, 0,
	 {"LAYER|SCENE|all [fade=TIME]", "end a layer",
	  "A layer has its scene's name unless layer= gave it another. 'manual' is all that\n"
	  "set, breathe and blink started; 'all' goes back to the start-up scene.\n",
	  "ledctl stop spin"}},
	{"brightness", {OPERANDS_LEVEL, 0, 2, FADE},
	 NULL, change_brightness, FOLLOWUP_WAIT, 0,
	 {"[LIGHT] [[+-]N%] [fade=TIME]", "show or change a light's level, or the master level",
	  "A light's own level does not dim notices; 'all' is every light. The master level\n"
	  "dims everything, and needs ledd.\n",
	  "ledctl brightness lamp -10%"}},
	{"frame", {OPERANDS_NAMES, 2, ANY, 0},
	 NULL, streaming_frame, FOLLOWUP_FRAME, 0, {.usage = "TARGET HEX"}},
	{"stream", {OPERANDS_NONE, 0, 0, KEYS_OF_STREAM},
	 streaming_prepare, streaming_configure, FOLLOWUP_WAIT, 0, {.usage = "[KEY=VALUE...]"}},
	{"release", {OPERANDS_NONE, 0, 0, 0},
	 NULL, streaming_release, FOLLOWUP_WAIT, 0, {.usage = ""}},
	{"list", {OPERANDS_NONE, 0, 0, 0},
	 NULL, query_list, FOLLOWUP_ANSWER, 0, {.usage = ""}},
	{"wiring", {OPERANDS_TARGETS, 1, ANY, 0},
	 NULL, query_wiring, FOLLOWUP_ANSWER, 0, {.usage = "TARGET"}},
	{"status", {OPERANDS_NONE, 0, 0, 0},
	 NULL, query_status, FOLLOWUP_ANSWER, 0, {.usage = ""}},
	{"use", {OPERANDS_NAMES, 0, 1, 0},
	 NULL, query_use, FOLLOWUP_ANSWER, 0, {.usage = "[DEVICE]"}},
	{"diagnose", {OPERANDS_NONE, 0, 0, 0},
	 NULL, job_diagnose, FOLLOWUP_JOB, 0, {.usage = ""}},
	{"reg", {OPERANDS_NAMES, 1, 3, 0},
	 NULL, job_read_register, FOLLOWUP_JOB, 0, {.usage = "read REG"}},
	{"reload", {OPERANDS_NONE, 0, 0, 0},
	 NULL, NULL, FOLLOWUP_RELOAD, 0, {.usage = ""}},
	{"watch", {OPERANDS_NONE, 0, 0, 0},
	 NULL, NULL, FOLLOWUP_WATCH, 0, {.usage = ""}},
	{"subscribe", {OPERANDS_NAMES, 0, ANY, 0},
	 NULL, subscription_request, FOLLOWUP_SUBSCRIBE, 0, {.usage = "[TOPIC...]"}},
	{0},
};
/* clang-format on */
