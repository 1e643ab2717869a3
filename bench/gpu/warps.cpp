// An Oclgrind plugin that estimates what a GPU's warps would do, and appends one line of JSON for
// each launch to the file that BLUEGRAIN_WARPS names.
//
// A warp is 32 neighbouring work-items. Between two barriers, the n-th time that each of them runs
// an instruction counts as one step of the warp. That overrates the lanes in use where nested loops
// diverge. There is no model of a cache.
#include <oclgrind/Context.h>
#include <oclgrind/Kernel.h>
#include <oclgrind/KernelInvocation.h>
#include <oclgrind/Memory.h>
#include <oclgrind/Plugin.h>
#include <oclgrind/WorkItem.h>

#include <llvm/IR/BasicBlock.h>
#include <llvm/IR/Instruction.h>

#include <algorithm>
#include <array>
#include <fstream>
#include <mutex>
#include <numeric>
#include <unordered_map>

namespace {

constexpr size_t LANES = 32, SECTOR_BYTES = 32;

using LaneCounts = std::array<uint32_t, LANES>;

// One step of a warp in global memory.
struct Request {
    size_t bytes = 0;
    std::vector<size_t> sectors;
};

struct Access {
    LaneCounts visits{};
    std::vector<Request> requests;
};

// Lanes that ask for the same bytes make a request no more than wholly useful.
struct Traffic {
    uint64_t moved = 0, useful = 0;

    void add(const Request &request) {
        moved += request.sectors.size() * SECTOR_BYTES;
        useful += std::min(request.bytes, request.sectors.size() * SECTOR_BYTES);
    }
};

enum Direction { LOAD, STORE };

struct Warp {
    std::unordered_map<const llvm::BasicBlock *, LaneCounts> blocks;
    std::unordered_map<const llvm::Instruction *, Access> accesses[2];
};

// Oclgrind runs each work-group on one thread.
thread_local std::unordered_map<size_t, Warp> warps;

class WarpCounter : public oclgrind::Plugin {
  public:
    using Plugin::Plugin;

    void instructionExecuted(const oclgrind::WorkItem *item, const llvm::Instruction *instruction,
                             const oclgrind::TypedValue &) override {
        if (!instruction->isTerminator())
            return;
        size_t place = item->getLocalID().x;
        warps[place / LANES].blocks[instruction->getParent()][place % LANES]++;
    }

    void memoryLoad(const oclgrind::Memory *memory, const oclgrind::WorkItem *item, size_t address,
                    size_t size) override {
        note(LOAD, memory, item, address, size);
    }

    void memoryStore(const oclgrind::Memory *memory, const oclgrind::WorkItem *item, size_t address,
                     size_t size, const uint8_t *) override {
        note(STORE, memory, item, address, size);
    }

    void workGroupBarrier(const oclgrind::WorkGroup *, uint32_t) override {
        add_up();
    }

    void workGroupComplete(const oclgrind::WorkGroup *) override {
        add_up();
    }

    void kernelEnd(const oclgrind::KernelInvocation *launch) override {
        const char *path = getenv("BLUEGRAIN_WARPS");
        std::ofstream(path ? path : "/dev/stderr", std::ios::app)
            << "{\"kernel\": \"" << launch->getKernel()->getName() << "\", \"lanes\": " << lanes
            << ", \"active\": " << active << ", \"loaded\": " << traffic[LOAD].moved
            << ", \"loaded_useful\": " << traffic[LOAD].useful
            << ", \"stored\": " << traffic[STORE].moved
            << ", \"stored_useful\": " << traffic[STORE].useful << "}\n";
        lanes = active = 0;
        traffic[LOAD] = traffic[STORE] = Traffic();
    }

  private:
    std::mutex lock;
    uint64_t lanes = 0, active = 0; // summed over the warps' instructions
    Traffic traffic[2];

    static void note(Direction direction, const oclgrind::Memory *memory,
                     const oclgrind::WorkItem *item, size_t address, size_t size) {
        if (memory->getAddressSpace() != oclgrind::AddrSpaceGlobal)
            return;
        size_t place = item->getLocalID().x;
        Access &access = warps[place / LANES].accesses[direction][item->getCurrentInstruction()];
        size_t step = access.visits[place % LANES]++;
        access.requests.resize(std::max(access.requests.size(), step + 1));
        Request &request = access.requests[step];
        request.bytes += size;
        for (size_t sector = address / SECTOR_BYTES; sector * SECTOR_BYTES < address + size;
             sector++)
            if (!std::count(request.sectors.begin(), request.sectors.end(), sector))
                request.sectors.push_back(sector);
    }

    void add_up() {
        std::lock_guard<std::mutex> held(lock);
        for (const auto &[number, warp] : warps) {
            for (const auto &[block, visits] : warp.blocks) {
                uint64_t length = block->size();
                lanes += length * LANES * *std::max_element(visits.begin(), visits.end());
                active += length * std::accumulate(visits.begin(), visits.end(), uint64_t{0});
            }
            for (Direction direction : {LOAD, STORE})
                for (const auto &[instruction, access] : warp.accesses[direction])
                    for (const Request &request : access.requests)
                        traffic[direction].add(request);
        }
        warps.clear();
    }
};

WarpCounter *counter;

} // namespace

extern "C" void initializePlugins(oclgrind::Context *context) {
    context->registerPlugin(counter = new WarpCounter(context));
}

extern "C" void releasePlugins(oclgrind::Context *context) {
    context->unregisterPlugin(counter);
    delete counter;
}
