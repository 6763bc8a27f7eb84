// Cards, errors, and each thread's current device.

#include "sim/compute/emulation/machine.hpp"

#include <fmt/format.h>

#include <atomic>
#include <cstdlib>
#include <functional>
#include <map>
#include <utility>

#include "sim/compute/emulation/driver.hpp"
#include "sim/compute/emulation/traffic.hpp"
#include "sim/core/error.hpp"
#include "sim/core/suggest.hpp"

namespace decant::emulated {
namespace {

constexpr const char* variable = "DECANT_EMULATED_GPU";

thread_local cudaError_t last_error = cudaSuccess;
thread_local int current_device = 0;
thread_local bool has_current_context = false;
std::atomic<int> machines = 0;

void add_trait(Machine& made, const std::string& word) {
    const size_t equals = std::min(word.find('='), word.size());
    const long number = equals < word.size() ? std::atol(word.c_str() + equals + 1) : 0;
    const auto fail_at_kernel = [&](cudaError_t fault) {
        made.fault = fault;
        made.kernels_until_fault = number;
    };
    constexpr Card old_card{.on_launch = cudaErrorNoKernelImageForDevice, .capability = 61};
    Card& card = made.cards.back();
    const std::map<std::string_view, std::function<void()>> traits = {
        {"sound", [] {}},
        {"warps", [&] { made.converges_warps = true; }},
        {"no-card", [&] { made.on_start = cudaErrorNoDevice; }},
        {"old-driver", [&] { made = {.on_start = cudaErrorInsufficientDriver, .driver_version = 11040}; }},
        {"updated-driver", [&] { made.on_start = cudaErrorSystemDriverMismatch; }},
        {"forked", [&] { made.on_start = cudaErrorInitializationError; }},
        {"old-card", [&] { card = old_card; }},
        {"new-card", [&] { card = {.on_launch = cudaErrorUnsupportedPtxVersion, .capability = 150}; }},
        {"other-card", [&] { card.on_launch = cudaErrorNoKernelImageForDevice; }},
        {"two-cards", [&] { made.cards.insert(made.cards.begin(), old_card); }},
        {"twin-cards", [&] { made.cards.emplace_back(); }},
        {"busy", [&] { card.on_use = cudaErrorDevicesUnavailable; }},
        {"full", [&] { card.on_use = cudaErrorMemoryAllocation; }},
        {"miscomputes", [&] { made.miscomputes = true; }},
        {"memory", [&] { made.memory_bytes = static_cast<size_t>(number) << 20U; }},
        {"watchdog", [&] { fail_at_kernel(cudaErrorLaunchTimeout); }},
        {"illegal-address", [&] { fail_at_kernel(cudaErrorIllegalAddress); }},
        {"no-graphs", [&] { made.refuses_graphs = true; }},
        {"no-loops", [&] { made.refuses_loops = true; }},
        {"no-updates", [&] { made.refuses_updates = true; }},
        {"no-interop", [&] { made.refuses_registration = true; }},
        {"no-mapping", [&] { made.refuses_mapping = true; }}};
    const auto found = traits.find(word.substr(0, equals));
    if (found != traits.end()) return found->second();
    std::vector<std::string_view> names;
    for (const auto& trait : traits) names.push_back(trait.first);
    throw InputError(fmt::format("{} has no trait \"{}\"; {}", variable, word, suggest(word, names)));
}

Machine machine_with(std::string_view traits) {
    Machine made;
    while (!traits.empty()) {
        const size_t comma = std::min(traits.find(','), traits.size());
        add_trait(made, std::string(traits.substr(0, comma)));
        traits.remove_prefix(std::min(comma + 1, traits.size()));
    }
    return made;
}

bool is_card(int device) { return device >= 0 && device < std::ssize(machine().cards); }

/// The runtime makes a card's context when a thread first needs it, and it then takes memory there for good.
cudaError_t bind_context() {
    Card& card = machine().cards[current_device];
    card.has_context = has_current_context = card.on_use == cudaSuccess;
    return card.on_use;
}

}  // namespace

bool stands_in_for_gpu() { return std::getenv(variable) != nullptr; }

Machine& machine() {
    // It outlives main(), since static buffers are freed after that.
    static Machine& plugged = *new Machine(machine_with(stands_in_for_gpu() ? std::getenv(variable) : ""));
    return plugged;
}

void plug_in(std::string_view traits) {
    const std::scoped_lock lock(driver_mutex);
    machine() = machine_with(traits);
    last_error = cudaSuccess;
    current_device = 0;
    has_current_context = false;
    ++machines;
}

int machine_number() { return machines; }

bool has_context(int card) { return machine().cards.at(card).has_context; }

Traffic& traffic() {
    static Traffic totals;
    return totals;
}

cudaError_t noted(cudaError_t status) { return status == cudaSuccess ? status : last_error = status; }

cudaError_t context_status() {
    const Machine& own = machine();
    if (own.on_start != cudaSuccess) return own.on_start;
    if (own.sticky_error != cudaSuccess) return own.sticky_error;
    // Its pointers would mean nothing on another card.
    if (own.card_in_use >= 0 && own.card_in_use != current_device) return cudaErrorInvalidResourceHandle;
    return bind_context();
}

cudaError_t cudaGetLastError() { return std::exchange(last_error, machine().sticky_error); }

const char* cudaGetErrorString(cudaError_t error) {
    thread_local std::string text;
    text = fmt::format("error {} of the emulated runtime", static_cast<int>(error));
    return text.c_str();
}

cudaError_t cudaDriverGetVersion(int* version) {
    *version = machine().driver_version;
    return cudaSuccess;
}

cudaError_t cudaGetDeviceCount(int* count) {
    *count = machine().on_start == cudaSuccess ? static_cast<int>(machine().cards.size()) : 0;
    return noted(machine().on_start);
}

cudaError_t cudaGetDeviceProperties(cudaDeviceProp* properties, int device) {
    if (!is_card(device)) return noted(cudaErrorInvalidDevice);
    const int capability = machine().cards[device].capability;
    *properties = {{}, machine().memory_bytes, capability / 10, capability % 10};
    fmt::format_to(properties->name, "Emulated card {}", device);
    return cudaSuccess;
}

cudaError_t cudaGetDevice(int* device) {
    *device = current_device;
    return noted(machine().on_start);
}

cudaError_t cudaSetDevice(int device) {
    if (!is_card(device)) return noted(cudaErrorInvalidDevice);
    const std::scoped_lock lock(driver_mutex);
    current_device = device;
    return noted(bind_context());
}

int cuCtxGetCurrent(void** context) {
    *context = has_current_context ? &machine().cards[current_device] : nullptr;
    return cudaSuccess;
}

int cuCtxSetCurrent(void* context) {
    has_current_context = context != nullptr;
    current_device = has_current_context ? static_cast<int>(static_cast<Card*>(context) - machine().cards.data()) : 0;
    return cudaSuccess;
}

cudaError_t cudaStreamSynchronize(cudaStream_t /*stream*/) {
    return in_context([] {
        ++traffic().waits;
        return cudaSuccess;
    });
}

}  // namespace decant::emulated
