// Chooses a card on which a kernel really runs. The calling thread's current card is tried first, since a host program
// may have chosen it. The others follow in CUDA's order, which has the fastest first.

#include <dlfcn.h>

#include <atomic>
#include <mutex>

#include "sim/compute/buffer.hpp"
#include "sim/compute/device/graph.hpp"
#include "sim/compute/device/runtime.hpp"
#include "sim/compute/launch.hpp"

#ifdef DECANT_TARGET_EMULATED
#include "sim/compute/emulation/machine.hpp"
#endif

namespace decant::DECANT_TARGET {
namespace {

#ifdef DECANT_TARGET_CUDA
int machine_number() { return 0; }

/// The runtime has loaded the driver by now. Linking it would keep the program from starting on a machine without one.
template <class Function>
Function* driver_function(const char* name) {
    return reinterpret_cast<Function*>(dlsym(dlopen("libcuda.so.1", RTLD_NOW), name));
}

int cuCtxGetCurrent(void** context) {
    static const auto function = driver_function<int(void**)>("cuCtxGetCurrent");
    return function(context);
}

int cuCtxSetCurrent(void* context) {
    static const auto function = driver_function<int(void*)>("cuCtxSetCurrent");
    return function(context);
}
#endif

std::atomic<int> chosen_device = 0;
std::atomic<bool> has_passed_trial = false;

struct Counter {
    int value;
    bool is_done;
};

/// Counts to `end` on the device, as the pressure solver iterates.
bool counts_to(int end, Counter* counter) {
    zero_bytes(counter, sizeof(Counter));
    repeat_until(&counter->is_done, [=] {
        launch(
            "count", 1, DECANT_KERNEL(int) {
                if (!counter->is_done) counter->is_done = ++counter->value >= end;
            });
    });
    return download(counter, 1)[0].value == end;
}

bool computes_truly(Counter* counter) {
    constexpr int answer = 42;
    launch(
        "a first kernel", 1, DECANT_KERNEL(int) { counter->value = answer; });
    return download(counter, 1)[0].value == answer;
}

std::string describe_card(int device) {
    cudaDeviceProp card{};
    check(cudaGetDeviceProperties(&card, device), "reading its properties");
    return std::string(card.name) + ", compute capability " + std::to_string(card.major) + "." +
           std::to_string(card.minor) + ", " + std::to_string(card.totalGlobalMem >> 20U) + " MiB";
}

/// Throws the reason why the chosen device is of no use.
void probe() {
    constexpr int min_capability = 75;
    cudaDeviceProp card{};
    check(cudaGetDeviceProperties(&card, chosen_device), "reading its properties");
    if (card.major * 10 + card.minor < min_capability) throw DeviceError("Decant needs compute capability 7.5");
    Buffer<Counter> counter;
    if (!computes_truly(counter.resize(1))) throw DeviceError("a first kernel gave a wrong result");
    // The second count updates the first one's graph.
    allow_graphs(true);
    LaunchGraphs graphs;
    for (const int end : {3, 5}) {
        if (!graphs.queue([&] { return counts_to(end, counter.data()); })) allow_graphs(false);
    }
}

std::optional<std::string> choose_device() {
    int count = 0;
    const cudaError_t status = cudaGetDeviceCount(&count);
    if (!succeeded(status) || count == 0) return explain(status == cudaSuccess ? cudaErrorNoDevice : status);
    int current = 0;
    succeeded(cudaGetDevice(&current));
    std::string problems;
    for (int attempt = 0; attempt < count; ++attempt) {
        chosen_device = attempt == 0 ? current : attempt - (attempt <= current ? 1 : 0);
        try {
            probe();
            return std::nullopt;
        } catch (const DeviceError& error) {
            problems += (problems.empty() ? "" : ". ") + describe_card(chosen_device) + ": " + error.what();
        }
    }
    return problems;
}

}  // namespace

CurrentDevice::CurrentDevice() {
    // A failure here comes back from the call that follows.
    int current = 0;
    has_switched_ = succeeded(cudaGetDevice(&current)) && current != chosen_device;
    if (!has_switched_) return;
    cuCtxGetCurrent(&earlier_context_);
    succeeded(cudaSetDevice(chosen_device));
}

CurrentDevice::~CurrentDevice() {
    if (has_switched_) cuCtxSetCurrent(earlier_context_);
}

std::optional<std::string> device_problem() {
    static std::mutex mutex;
    static std::optional<std::string> problem;
    static int probed_machine = -1;
    const std::scoped_lock lock(mutex);
    if (probed_machine != machine_number()) problem = choose_device();
    probed_machine = machine_number();
    has_passed_trial = !problem;
    return problem;
}

std::optional<int> chosen_card() { return has_passed_trial ? std::optional<int>(chosen_device) : std::nullopt; }

std::string describe_device() {
    int driver = 0;
    succeeded(cudaDriverGetVersion(&driver));
    return describe_card(chosen_device) + "; driver " + std::to_string(driver) + ", runtime " +
           std::to_string(CUDART_VERSION) + "; " + describe_graph_support();
}

}  // namespace decant::DECANT_TARGET
