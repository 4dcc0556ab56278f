#include "lib/state/cache_file.h"

#include <unistd.h>

#include "util/hash.h"
#include "util/state_file.h"

static uint32_t checksum_of(const struct kept_cache *kept)
{
	const size_t first = offsetof(struct kept_cache, signature);

	return hash_bytes(HASH_START, (const char *)kept + first, sizeof(*kept) - first);
}

bool cache_file_read(const struct store *store, struct kept_cache *kept)
{
	return store->may_have_cache_file &&
	       state_file_read_record(store->folder_fd, store->cache_file_name, kept,
				      sizeof(*kept)) == 0 &&
	       kept->checksum == checksum_of(kept) &&
	       (kept->witness < SHADOW_SIZE || kept->witness == NO_WITNESS);
}

void cache_file_write(struct store *store, struct kept_cache *kept)
{
	kept->checksum = checksum_of(kept);
	store->may_have_cache_file = state_file_replace(store->folder_fd, store->cache_file_name,
							kept, sizeof(*kept), false) == 0;
}

void cache_file_remove(struct store *store)
{
	if (store->may_have_cache_file)
		unlinkat(store->folder_fd, store->cache_file_name, 0);
	store->may_have_cache_file = false;
}
