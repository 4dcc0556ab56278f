/* A user who writes random configurations and gives random commands, and tells the oracle. */
#pragma once

#include "rig/world_oracle.h"

void user_begin(bool diagnoses);
/* Picks a board of the configuration in use. */
unsigned user_any_board(void);
/* The boards of the configuration in use. */
unsigned user_boards(void);

/* Each of these two may first edit the configuration, or turn to another. */
void user_starts_ledd(void);
void user_runs_ledctl(void);
/* Starts ledd with the files as they are, and checks what it remembers. */
void user_boots(void);
void user_reloads(void);
void user_sends_request(void);
