// The longest match by OpenCL, one work item for each candidate.
//
// Where a triple starts depends on the triple before, which would mean one launch a triple. So many cursors
// parse the chunk at once from evenly spaced starts, and a launch serves all of them. A cursor stops at a
// position that another has reached. Parses soon fall into step, and the one from position 0 is then
// complete.
#include "lz1/finder.h"

#if __has_include(<CL/cl.h>) && !defined(CZGREP_NO_OPENCL)

#define CL_TARGET_OPENCL_VERSION 120
#include <CL/cl.h>
#include <stdlib.h>

#include "core/base/library.h"
#include "core/base/memory.h"

enum { CURSORS = 2048, LEAST_SPACING = 256, GROUP = 64, MOST_PLATFORMS = 16 };

// A key orders matches by the tie rule, so the best is the greatest. The kernel leaves 0 where nothing
// matches.
static const char kernel_source[] =
    "kernel void longest(global const uchar *text, global const uint *positions, global uint *keys,\n"
    "                    uint length, uint search_buffer, uint look_ahead) {\n"
    "    const uint cursor = get_global_id(1), at = positions[cursor], offset = get_global_id(0) + 1;\n"
    "    if (offset > min(at, search_buffer) || text[at - offset] != text[at]) return;\n"
    "    const uint most = min(look_ahead, length - 1 - at), best = keys[cursor];\n"
    "    const uint needed = (best >> 16) + (0xFFFF - offset < (best & 0xFFFF));\n"
    "    if (needed > most || (needed && text[at - offset + needed - 1] != text[at + needed - 1])) return;\n"
    "    uint matched = 0;\n"
    "    while (matched < most && text[at - offset + matched] == text[at + matched]) matched++;\n"
    "    if (matched && matched >= needed) atomic_max(&keys[cursor], matched << 16 | (0xFFFF - offset));\n"
    "}\n";
// For a position that has no match, or whose key is on its way; 0 is one that no cursor has reached.
enum { NO_MATCH = 1 };

// clang-format off
#define OPENCL_FUNCTIONS(F) \
    F(clGetPlatformIDs) F(clGetDeviceIDs) F(clGetDeviceInfo) F(clCreateContext) F(clCreateCommandQueue) \
    F(clCreateProgramWithSource) F(clBuildProgram) F(clCreateKernel) F(clCreateBuffer) F(clSetKernelArg) \
    F(clEnqueueWriteBuffer) F(clEnqueueReadBuffer) F(clEnqueueNDRangeKernel) F(clReleaseMemObject) \
    F(clReleaseKernel) F(clReleaseProgram) F(clReleaseCommandQueue) F(clReleaseContext)
// clang-format on

typedef struct {
    match_finder base;
    struct {
        OPENCL_FUNCTIONS(LIBRARY_POINTER)
    } api;
    cl_context context;
    cl_command_queue queue;
    cl_program program;
    cl_kernel kernel;
    buffer known; // a key for each position
    uint32_t positions[CURSORS], keys[CURSORS];
} gpu_finder;

static bool check(cl_int status, cz_error *error) {
    return status == CL_SUCCESS || error_set(error, ERROR_SYSTEM, "OpenCL failed with code %d", status);
}

static lz1_match match_of(uint32_t key) {
    return key >> 16 ? (lz1_match){0xFFFF - (key & 0xFFFF), key >> 16} : (lz1_match){0};
}

// `memory` is the text, the positions and the keys.
static cl_int launch(gpu_finder *self, const cl_mem *memory, size_t cursors, size_t candidates) {
    const size_t size = cursors * sizeof(uint32_t),
                 items[] = {(candidates + GROUP - 1) / GROUP * GROUP, cursors};
    memset(self->keys, 0, size);
    cl_int status = self->api.clEnqueueWriteBuffer(self->queue, memory[1], CL_TRUE, 0, size, self->positions,
                                                   0, NULL, NULL);
    status = status ? status
                    : self->api.clEnqueueWriteBuffer(self->queue, memory[2], CL_TRUE, 0, size, self->keys, 0,
                                                     NULL, NULL);
    status = status ? status
                    : self->api.clEnqueueNDRangeKernel(self->queue, self->kernel, 2, NULL, items,
                                                       (size_t[]){GROUP, 1}, 0, NULL, NULL);
    return status ? status
                  : self->api.clEnqueueReadBuffer(self->queue, memory[2], CL_TRUE, 0, size, self->keys, 0,
                                                  NULL, NULL);
}

static cl_int follow_cursors(gpu_finder *self, const cl_mem *memory, const lz1_window *window) {
    uint32_t *known = memset(self->known.bytes, 0, window->length * sizeof *known);
    size_t cursors = 0;
    for (size_t at = 0; at < window->length; at += max_size(LEAST_SPACING, window->length / CURSORS + 1)) {
        self->positions[cursors++] = (uint32_t)at;
        known[at] = NO_MATCH;
    }
    cl_int status = CL_SUCCESS;
    while (cursors &&
           !(status = launch(self, memory, cursors, min_size(window->search_buffer, window->length)))) {
        size_t going_on = 0;
        for (size_t cursor = 0; cursor < cursors; cursor++) {
            const uint32_t at = self->positions[cursor], key = self->keys[cursor],
                           next = at + match_of(key).length + 1;
            known[at] = key ? key : NO_MATCH;
            if (next < window->length && !known[next]) {
                known[next] = NO_MATCH;
                self->positions[going_on++] = next;
            }
        }
        cursors = going_on;
    }
    return status;
}

static bool begin(match_finder *base, const lz1_window *window, cz_error *error) {
    gpu_finder *self = (gpu_finder *)base;
    if (!buffer_reserve(&self->known, window->length * sizeof(uint32_t), error)) {
        return false;
    }
    const size_t sizes[] = {window->length, sizeof self->positions, sizeof self->keys};
    const cl_uint numbers[] = {(cl_uint)window->length, (cl_uint)window->search_buffer,
                               (cl_uint)window->look_ahead};
    cl_mem memory[3] = {0};
    cl_int status = CL_SUCCESS;
    for (cl_uint index = 0; !status && index < 3; index++) {
        memory[index] =
            self->api.clCreateBuffer(self->context, CL_MEM_READ_WRITE, sizes[index], NULL, &status);
        status =
            status ? status : self->api.clSetKernelArg(self->kernel, index, sizeof(cl_mem), &memory[index]);
        status = status ? status
                        : self->api.clSetKernelArg(self->kernel, 3 + index, sizeof(cl_uint), &numbers[index]);
    }
    status = status ? status
                    : self->api.clEnqueueWriteBuffer(self->queue, memory[0], CL_TRUE, 0, window->length,
                                                     window->text, 0, NULL, NULL);
    status = status ? status : follow_cursors(self, memory, window);
    for (size_t index = 0; index < 3 && memory[index]; index++) {
        self->api.clReleaseMemObject(memory[index]);
    }
    return check(status, error);
}

static lz1_match find(match_finder *base, const lz1_window *window, size_t at) {
    (void)window;
    return match_of(((const uint32_t *)((gpu_finder *)base)->known.bytes)[at]);
}

static void free_finder(match_finder *base) {
    gpu_finder *self = (gpu_finder *)base;
    if (self->kernel) {
        self->api.clReleaseKernel(self->kernel);
    }
    if (self->program) {
        self->api.clReleaseProgram(self->program);
    }
    if (self->queue) {
        self->api.clReleaseCommandQueue(self->queue);
    }
    if (self->context) {
        self->api.clReleaseContext(self->context);
    }
    buffer_free(&self->known);
    free(self);
}

// A GPU if any platform has one, and otherwise any device.
static cl_device_id choose_device(const gpu_finder *self, bool *is_gpu) {
    cl_platform_id platforms[MOST_PLATFORMS];
    cl_uint count = 0;
    if (self->api.clGetPlatformIDs(MOST_PLATFORMS, platforms, &count) != CL_SUCCESS) {
        return NULL;
    }
    count = (cl_uint)min_size(count, MOST_PLATFORMS);
    for (cl_uint attempt = 0; attempt < 2 * count; attempt++) {
        cl_device_id device;
        *is_gpu = attempt < count;
        if (self->api.clGetDeviceIDs(platforms[*is_gpu ? attempt : attempt - count],
                                     *is_gpu ? CL_DEVICE_TYPE_GPU : CL_DEVICE_TYPE_ALL, 1, &device,
                                     NULL) == CL_SUCCESS) {
            return device;
        }
    }
    return NULL;
}

static bool open_device(gpu_finder *self, const pack_options *options, cz_error *error) {
    static const char *const names[] = {OPENCL_FUNCTIONS(LIBRARY_NAME) NULL};
    if (!library_load("libOpenCL.so.1", "ocl-icd-libopencl1", names, &self->api, error)) {
        return false;
    }
    bool is_gpu = false;
    cl_device_id device = choose_device(self, &is_gpu);
    if (!device) {
        return error_set(error, ERROR_UNSUPPORTED,
                         "OpenCL has no device: install a GPU's driver, or pocl-opencl-icd for the CPU");
    }
    char name[256] = "", remark[320];
    self->api.clGetDeviceInfo(device, CL_DEVICE_NAME, sizeof name - 1, name, NULL);
    snprintf(remark, sizeof remark, "OpenCL device: %s (%s)", name,
             is_gpu ? "a GPU" : "not a GPU: these are CPU times");
    if (options->remark) {
        options->remark(remark);
    }
    const char *source = kernel_source;
    cl_int status;
    self->context = self->api.clCreateContext(NULL, 1, &device, NULL, NULL, &status);
    self->queue = status ? NULL : self->api.clCreateCommandQueue(self->context, device, 0, &status);
    self->program =
        status ? NULL : self->api.clCreateProgramWithSource(self->context, 1, &source, NULL, &status);
    status = status ? status : self->api.clBuildProgram(self->program, 1, &device, "", NULL, NULL);
    self->kernel = status ? NULL : self->api.clCreateKernel(self->program, "longest", &status);
    return check(status, error);
}

match_finder *gpu_finder_new(const pack_options *options, cz_error *error) {
    gpu_finder *self = memory_new(1, sizeof *self);
    self->base = (match_finder){begin, find, free_finder};
    if (!open_device(self, options, error)) {
        free_finder(&self->base);
        return NULL;
    }
    return &self->base;
}

#else

match_finder *gpu_finder_new(const pack_options *options, cz_error *error) {
    (void)options;
    error_set(error, ERROR_UNSUPPORTED,
              "czpack was built without OpenCL: install opencl-c-headers, and build it afresh");
    return NULL;
}

#endif
