/* bluegrain devices */
#include "formats/values/json.h"
#include "programs/command/shared/request/request.h"

static const char *const KINDS[] = {"GPU", "CPU", "accelerator"};

static void print_device(const char *selector, const bg_device_info *info) {
    printf("%-9s %s\n", selector, info->name);
    printf("%-9s %s, %s, %u compute units, %.1f GiB (%.1f GiB a buffer)\n", "", info->platform,
           KINDS[info->kind], info->compute_units, (double)info->memory / (1 << 30),
           (double)info->largest_buffer / (1 << 30));
    if (info->problem[0])
        printf("%-9s unusable: %s\n", "", info->problem);
}

static void report_device(json *out, const char *selector, const bg_device_info *info) {
    json_open(out, NULL, '{');
    json_text(out, "device", selector);
    json_text(out, "name", info->name);
    json_text(out, "platform", info->platform);
    json_text(out, "version", info->version);
    json_text(out, "kind", KINDS[info->kind]);
    json_integer(out, "compute_units", info->compute_units);
    json_integer(out, "memory", info->memory);
    json_integer(out, "largest_buffer", info->largest_buffer);
    json_text(out, "problem", info->problem[0] ? info->problem : NULL);
    json_close(out, '}');
}

static bg_status list_devices(const request *asked, bg_error *error) {
    uint32_t count = 0;
    TRY(bg_device_count(&count, error));
    json report = {.stream = asked->json ? stdout : NULL};
    if (report.stream)
        json_open(&report, NULL, '[');
    else
        printf("%-9s the C back end, always available\n", "cpu");
    for (uint32_t index = 0; index < count; index++) {
        bg_device_info info = {.size = sizeof info};
        char selector[24];
        TRY(bg_device_describe(index, &info, error));
        snprintf(selector, sizeof selector, "opencl:%u", index);
        if (report.stream)
            report_device(&report, selector, &info);
        else
            print_device(selector, &info);
    }
    if (report.stream)
        json_close(&report, ']');
    else if (!count)
        puts("No OpenCL device was found. Install your GPU's driver, or PoCL for the CPU.");
    return BG_OK;
}

static const option options[] = {
    {"--json", NULL, "list the OpenCL devices as JSON", 0},
    {0},
};

const command devices_command = {
    .name = "devices",
    .summary = "list what --device can choose, and why a device is unusable",
    .usage = "[--json]",
    .examples = "  bluegrain devices\n",
    .options = {options},
    .run = list_devices,
};
