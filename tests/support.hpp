#pragma once

#include <gtest/gtest.h>

#include <cstdlib>
#include <filesystem>
#include <random>

#include "sim/core/error.hpp"
#include "sim/scene/load.hpp"
#include "sim/simulation.hpp"
#include "sim/state/measure.hpp"

namespace decant {

/// The back end under test. DECANT_TEST_BACKEND names it, and by default it is CUDA wherever a card ought to work. It
/// has no fallback, so a card that fails cannot pass on the CPU.
inline Backend test_backend() {
    const char* name = std::getenv("DECANT_TEST_BACKEND");
    return choose_backend(name != nullptr ? name : expects_gpu() ? "cuda" : "cpu").backend;
}

/// The back ends that run the CUDA path here.
inline std::vector<Backend> device_backends() {
    if (test_backend() == Backend::cuda) return {Backend::emulated, Backend::cuda};
    return {Backend::emulated};
}

inline std::vector<Backend> all_backends() {
    std::vector<Backend> backends = device_backends();
    backends.insert(backends.begin(), Backend::cpu);
    return backends;
}

/// The path of a stored file. The build puts them beside the tests' program, so that both can be copied elsewhere.
inline std::string fixture(const std::string& name) {
    return std::filesystem::read_symlink("/proc/self/exe").parent_path() / "fixtures" / name;
}

/// A scene from the keys of its file, less the braces and the version. It never sleeps, or it would pass any test of
/// stillness.
inline Scene scene_of(const std::string& keys) {
    Scene scene = parse_scene(R"({"version": 1, )" + keys + "}").scene;
    scene.solver.sleep = false;
    return scene;
}

/// The message of the InputError that `work` throws.
template <class Work>
std::string error_of(const Work& work) {
    try {
        work();
    } catch (const InputError& error) {
        return error.what();
    }
    return "nothing was refused";
}

inline testing::AssertionResult contains_text(const std::string& text, std::string_view part) {
    return testing::AssertionResult(text.find(part) != std::string::npos)
           << '"' << text << "\" lacks \"" << part << '"';
}

class Random {
public:
    explicit Random(unsigned seed) : engine_(seed) {}

    float uniform(float low, float high) { return std::uniform_real_distribution(low, high)(engine_); }
    vec3 in_cube(float half) { return {uniform(-half, half), uniform(-half, half), uniform(-half, half)}; }

private:
    std::mt19937 engine_;
};

inline long count_inside(const Simulation& simulation, size_t body) {
    const double volume = measure(simulation.scene(), simulation.particles(), simulation.poses()).volumes[body];
    return std::lround(volume / cubed<double>(simulation.scene().liquid.spacing));
}

inline vec3 centre_of(const Particles& particles) {
    dvec3 sum(0);
    for (const auto& particle : particles.positions) sum += particle.position;
    return sum / static_cast<double>(particles.size());
}

inline float max_speed_of(const Particles& particles) {
    float fastest = 0;
    for (const auto& particle : particles.velocities) fastest = std::max(fastest, length(particle.velocity));
    return fastest;
}

inline float rms_speed_of(const Particles& particles) {
    float sum = 0;
    for (const auto& particle : particles.velocities) sum += dot(particle.velocity, particle.velocity);
    return std::sqrt(sum / static_cast<float>(particles.size()));
}

}  // namespace decant
