/* A file appears whole, by renaming, and carries a digest of itself, so
 * whatever goes wrong here only makes the program compile again. */
#include "library/opencl/cache.h"

#include "kernels/core/random.h"

#include <dirent.h>
#include <fcntl.h>
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <time.h>
#include <unistd.h>

#define PREFIX "bluegrain-"

enum { LONGEST_PATH = 4096, LARGEST_FILE = 1 << 28, DIGEST_DIGITS = 32 };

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

static bool name_file(const bg_opencl *opencl, digest key, const char *ending, char *path) {
    return opencl->cache[0] &&
           snprintf(path, LONGEST_PATH, "%s/" PREFIX "%016" PRIx64 "%016" PRIx64 "%s",
                    opencl->cache, key.halves[0], key.halves[1], ending) < LONGEST_PATH;
}

static const char *variable(const char *name) {
    const char *value = getenv(name);
    return value && value[0] ? value : NULL;
}

char *bg_cache_folder(const char *asked) {
    char path[LONGEST_PATH] = "";
    const char *given = asked ? asked : getenv("BLUEGRAIN_KERNEL_CACHE");
    const char *caches = variable("XDG_CACHE_HOME"), *home = variable("HOME");
    if (!given && caches)
        snprintf(path, sizeof path, "%s/bluegrain", caches);
    else if (!given && home)
        snprintf(path, sizeof path, "%s/.cache/bluegrain", home);
    given = given ? given : path;
    char *copy = malloc(strlen(given) + 1);
    return copy ? memcpy(copy, given, strlen(given) + 1) : NULL;
}

/* Returns the binary if the file ends with the right digest of it. */
static unsigned char *read_binary(const char *path, digest key, size_t *size) {
    int file = open(path, O_RDONLY | O_CLOEXEC | O_NONBLOCK);
    if (file < 0)
        return NULL;
    struct stat facts;
    unsigned char *bytes = NULL;
    if (fstat(file, &facts) == 0 && facts.st_size > (off_t)sizeof key &&
        facts.st_size < LARGEST_FILE)
        bytes = malloc((size_t)facts.st_size);
    bool is_sound = bytes && read(file, bytes, (size_t)facts.st_size) == facts.st_size;
    if (is_sound) {
        *size = (size_t)facts.st_size - sizeof key;
        digest sum = take_in(key, bytes, *size);
        is_sound = memcmp(bytes + *size, &sum, sizeof sum) == 0;
        futimens(file, NULL);
    }
    close(file);
    if (is_sound)
        return bytes;
    free(bytes);
    return NULL;
}

cl_program bg_cache_load(const bg_opencl *opencl, const bg_recipe *recipe) {
    char path[LONGEST_PATH];
    size_t size = 0;
    digest key = key_of(opencl, recipe);
    unsigned char *binary = name_file(opencl, key, "", path) ? read_binary(path, key, &size) : NULL;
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

/* Those that lead to a file. */
static void make_folders(char *path) {
    for (char *slash = strchr(path + 1, '/'); slash; slash = strchr(slash + 1, '/')) {
        *slash = 0;
        mkdir(path, S_IRWXU);
        *slash = '/';
    }
}

static bool is_own_name(const char *name) {
    return strncmp(name, PREFIX, strlen(PREFIX)) == 0 &&
           strspn(name + strlen(PREFIX), "0123456789abcdef") == DIGEST_DIGITS;
}

static void remove_stale(const char *path) {
    DIR *folder = opendir(path);
    if (!folder)
        return;
    struct stat facts;
    for (struct dirent *entry = readdir(folder); entry; entry = readdir(folder))
        if (is_own_name(entry->d_name) && fstatat(dirfd(folder), entry->d_name, &facts, 0) == 0 &&
            time(NULL) - facts.st_mtime > KEPT_SECONDS)
            unlinkat(dirfd(folder), entry->d_name, 0);
    closedir(folder);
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

/* Writing past the limit would end the caller's process with a signal. */
static bool may_write(size_t size) {
    struct rlimit limit;
    return getrlimit(RLIMIT_FSIZE, &limit) == 0 && size <= limit.rlim_cur;
}

void bg_cache_store(const bg_opencl *opencl, const bg_recipe *recipe, cl_program program) {
    char path[LONGEST_PATH], partial[LONGEST_PATH];
    digest key = key_of(opencl, recipe);
    if (!name_file(opencl, key, "", path) || !name_file(opencl, key, ".XXXXXX", partial))
        return;
    make_folders(path);
    remove_stale(opencl->cache);
    size_t size = 0;
    unsigned char *contents =
        access(opencl->cache, W_OK) == 0 ? make_contents(program, key, &size) : NULL;
    int file = contents && may_write(size) ? mkstemp(partial) : -1;
    bool is_written = file >= 0 && write(file, contents, size) == (ssize_t)size;
    free(contents);
    if (file >= 0 && (close(file) != 0 || !is_written || rename(partial, path) != 0))
        unlink(partial);
}
