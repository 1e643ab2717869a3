/* A file appears whole and carries a digest of itself, so whatever goes wrong here only makes
 * the program compile again. */
#include "library/opencl/cache.h"

#include "kernels/core/random.h"
#include "library/system/cache_files.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>

#define PREFIX "bluegrain-"

enum { LARGEST_FILE = 1 << 28, DIGEST_DIGITS = 32 };

/* A program that has not been used for so long is from an older version or driver. */
enum { KEPT_SECONDS = 60 * 24 * 3600 };

typedef struct digest {
    u64 halves[2];
} digest;

static digest take_in(digest sum, const void *bytes, size_t count) {
    for (size_t first = 0; first <= count; first += sizeof(u64)) {
        u64 word = 0;
        memcpy(&word, (const char *)bytes + first, MIN(sizeof word, count - first));
        sum.halves[0] = random64(sum.halves[0] ^ count, word);
        sum.halves[1] = random64(sum.halves[1] ^ word, sum.halves[0]);
    }
    return sum;
}

static digest key_of(const bg_opencl *opencl, const bg_recipe *recipe) {
    const char *parts[] = {opencl->info.platform, opencl->info.name, opencl->info.version,
                           opencl->driver,        recipe->options,   (const char *)recipe->source};
    digest key = {{0}};
    for (size_t index = 0; index < sizeof parts / sizeof *parts; index++)
        key = take_in(key, parts[index], strlen(parts[index]));
    return key;
}

static bool name_file(const bg_opencl *opencl, digest key, char *path) {
    return opencl->cache[0] &&
           snprintf(path, BG_LONGEST_PATH, "%s/" PREFIX "%016" PRIx64 "%016" PRIx64, opencl->cache,
                    key.halves[0], key.halves[1]) < BG_LONGEST_PATH;
}

char *bg_cache_folder(const char *asked) {
    const char *given = asked ? asked : getenv("BLUEGRAIN_KERNEL_CACHE");
    char home[BG_LONGEST_PATH];
    bg_find_cache_home(home);
    const char *start = given ? given : home, *end = !given && home[0] ? "/bluegrain" : "";
    size_t size = strlen(start) + strlen(end) + 1;
    char *folder = malloc(size);
    if (folder)
        snprintf(folder, size, "%s%s", start, end);
    return folder;
}

/* Returns the binary if the file ends with the right digest of it. */
static unsigned char *read_binary(const char *path, digest key, size_t *size) {
    unsigned char *bytes = bg_read_cache_file(path, LARGEST_FILE, size);
    if (bytes && *size > sizeof key) {
        *size -= sizeof key;
        digest sum = take_in(key, bytes, *size);
        if (memcmp(bytes + *size, &sum, sizeof sum) == 0)
            return bytes;
    }
    free(bytes);
    return NULL;
}

cl_program bg_cache_load(const bg_opencl *opencl, const bg_recipe *recipe) {
    char path[BG_LONGEST_PATH];
    size_t size = 0;
    digest key = key_of(opencl, recipe);
    unsigned char *binary = name_file(opencl, key, path) ? read_binary(path, key, &size) : NULL;
    if (!binary)
        return NULL;
    cl_int code = CL_SUCCESS;
    cl_program program = clCreateProgramWithBinary(opencl->context, 1, &opencl->device, &size,
                                                   &(const unsigned char *){binary}, NULL, &code);
    if (code == CL_SUCCESS)
        code = clBuildProgram(program, 1, &opencl->device, recipe->options, NULL, NULL);
    free(binary);
    if (code == CL_SUCCESS)
        return program;
    if (program)
        clReleaseProgram(program);
    return NULL;
}

static bool is_own_name(const char *name) {
    return strncmp(name, PREFIX, strlen(PREFIX)) == 0 &&
           strspn(name + strlen(PREFIX), "0123456789abcdef") == DIGEST_DIGITS;
}

/* The binary and then its digest. NULL for a program of a caller's context that has several
 * devices.
 */
static unsigned char *make_contents(cl_program program, digest key, size_t *total) {
    size_t size = 0;
    cl_uint devices = 0;
    clGetProgramInfo(program, CL_PROGRAM_NUM_DEVICES, sizeof devices, &devices, NULL);
    if (devices == 1)
        clGetProgramInfo(program, CL_PROGRAM_BINARY_SIZES, sizeof size, &size, NULL);
    *total = size + sizeof key;
    unsigned char *bytes = size ? malloc(*total) : NULL;
    if (!bytes ||
        clGetProgramInfo(program, CL_PROGRAM_BINARIES, sizeof bytes, &bytes, NULL) != CL_SUCCESS) {
        free(bytes);
        return NULL;
    }
    digest sum = take_in(key, bytes, size);
    memcpy(bytes + size, &sum, sizeof sum);
    return bytes;
}

void bg_cache_store(const bg_opencl *opencl, const bg_recipe *recipe, cl_program program) {
    char path[BG_LONGEST_PATH];
    digest key = key_of(opencl, recipe);
    if (!name_file(opencl, key, path) || !bg_prepare_folder(opencl->cache))
        return;
    bg_remove_unused(opencl->cache, is_own_name, KEPT_SECONDS);
    size_t size = 0;
    unsigned char *contents = make_contents(program, key, &size);
    if (contents)
        bg_write_cache_file(path, contents, size);
    free(contents);
}
