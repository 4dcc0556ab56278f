#include "lib/state/cache_file.h"

#include <string.h>
#include <unistd.h>

#include "util/hash.h"
#include "util/state_file.h"

#define CACHE_FILE_HEADER "chipctl-cache 1\n"
#define ADDRESSES 256

/* In the machine's byte order, and without padding. */
struct cache_file {
	char header[sizeof(CACHE_FILE_HEADER) - 1];
	uint32_t checksum; /* of all that follows */
	uint32_t signature;
	uint32_t witness;
	uint16_t value[ADDRESSES];
	uint8_t known[ADDRESSES];
};

static uint32_t checksum_of(const struct cache_file *file)
{
	const size_t first = offsetof(struct cache_file, signature);

	return hash_bytes(HASH_START, (const char *)file + first, sizeof(*file) - first);
}

bool cache_file_read(const struct store *store, struct kept_cache *kept)
{
	struct cache_file file;

	if (!store->may_have_cache_file ||
	    state_file_read_record(store->folder_fd, store->cache_file_name, &file, sizeof(file)) <
		    0 ||
	    memcmp(file.header, CACHE_FILE_HEADER, sizeof(file.header)) != 0 ||
	    file.checksum != checksum_of(&file))
		return false;
	kept->signature = file.signature;
	kept->witness = file.witness < ADDRESSES ? (uint16_t)file.witness : NO_WITNESS;
	memcpy(kept->cache.value, file.value, sizeof(file.value));
	for (unsigned address = 0; address < ADDRESSES; address++)
		kept->cache.known[address] = file.known[address] != 0;
	return true;
}

void cache_file_write(struct store *store, const struct kept_cache *kept)
{
	struct cache_file file = {.signature = kept->signature, .witness = kept->witness};

	memcpy(file.header, CACHE_FILE_HEADER, sizeof(file.header));
	memcpy(file.value, kept->cache.value, sizeof(file.value));
	for (unsigned address = 0; address < ADDRESSES; address++)
		file.known[address] = kept->cache.known[address];
	file.checksum = checksum_of(&file);
	store->may_have_cache_file =
		state_file_create_record(store->folder_fd, store->cache_file_name, &file,
					 sizeof(file)) == 0;
}

void cache_file_remove(struct store *store)
{
	if (store->may_have_cache_file)
		unlinkat(store->folder_fd, store->cache_file_name, 0);
	store->may_have_cache_file = false;
}
