/* Learns of deletions in the folders that hold ledd's files, without polling. */
#pragma once

/* Returns a descriptor that becomes readable after a deletion, or -1 after logging why not. */
int folder_watch_open(void);
/* Adding a folder again does no harm. A folder that was created anew must be added again. */
void folder_watch_add(int watch_fd, const char *folder);
void folder_watch_drain(int watch_fd);
