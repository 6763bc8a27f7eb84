#include <fmt/format.h>

#include <charconv>
#include <set>

#include "apps/commands/options.hpp"
#include "sim/core/error.hpp"
#include "sim/formats/particle_files.hpp"
#include "surface/io/mesh_files.hpp"
#include "surface/point_cloud_mesh.hpp"

namespace decant {
namespace {

namespace fs = std::filesystem;

constexpr std::string_view digits = "0123456789";

struct Input {
    std::optional<long> frame;
    fs::path path;
};

std::optional<long> whole_number(std::string_view text) {
    long number = 0;
    const auto [end, error] = std::from_chars(text.begin(), text.end(), number);
    return error == std::errc() && end == text.end() ? std::optional(number) : std::nullopt;
}

/// The last number in the name.
std::optional<long> frame_in(const fs::path& path) {
    std::string stem = path.stem();
    stem.erase(stem.find_last_of(digits) + 1);
    return whole_number(std::string_view(stem).substr(stem.find_last_not_of(digits) + 1));
}

std::vector<Input> expand(const fs::path& pattern) {
    const std::string name = pattern.filename();
    const size_t mark = name.find("{}");
    if (mark == std::string::npos) return {{frame_in(pattern), pattern}};
    std::vector<Input> inputs;
    std::error_code absent;
    for (const fs::directory_entry& entry : fs::directory_iterator(absolute(pattern).parent_path(), absent)) {
        const std::string other = entry.path().filename();
        if (other.size() + 2 <= name.size() || !other.starts_with(name.substr(0, mark)) ||
            !other.ends_with(name.substr(mark + 2)))
            continue;
        const auto frame = whole_number(other.substr(mark, other.size() + 2 - name.size()));
        if (frame) inputs.push_back({frame, pattern.parent_path() / other});
    }
    if (inputs.empty()) throw InputError(pattern.string() + ": no file has such a name");
    std::ranges::sort(inputs, {}, &Input::frame);
    return inputs;
}

bool is_wanted(const Input& input, const MeshOptions& options) {
    if (!options.start && !options.end) return true;
    if (!input.frame) throw InputError(input.path.string() + ": --start and --end need a frame number in the name");
    return *input.frame >= options.start.value_or(*input.frame) && *input.frame <= options.end.value_or(*input.frame);
}

/// Pairs each selected input with its output path. Throws if an output would overwrite an input or another output.
std::vector<std::pair<fs::path, fs::path>> plan_jobs(const std::vector<Input>& inputs, const MeshOptions& options) {
    const fs::path out = options.out;
    const bool is_file = out.has_extension() && !is_directory(out) && !whole_number(out.extension().string().substr(1));
    if (is_file) require_mesh_format(out);
    std::set<fs::path> taken;
    for (const Input& input : inputs) taken.insert(weakly_canonical(absolute(input.path)));
    std::vector<std::pair<fs::path, fs::path>> jobs;
    for (const Input& input : inputs) {
        if (!is_wanted(input, options)) continue;
        if (is_file && !jobs.empty()) throw InputError(out.string() + ": for several inputs, --out must be a folder");
        std::string stem = input.path.stem();
        if (stem.starts_with("particles_")) stem.erase(0, stem.find('_') + 1);
        const fs::path output = is_file ? out : out / fmt::format("surface_{}.{}", stem, options.format);
        if (!taken.insert(weakly_canonical(absolute(output))).second) {
            throw InputError(output.string() + ": this would replace an input, or another input's surface");
        }
        jobs.emplace_back(input.path, output);
    }
    if (jobs.empty()) throw InputError("no input has a frame number from --start to --end");
    return jobs;
}

/// Uses the start of the whole sequence, so that jobs that split its frames get the same radius.
float estimate_radius(const std::vector<Input>& inputs) {
    std::optional<std::string> first_error;
    for (const Input& input : inputs) {
        try {
            const double radius = estimate_spacing(read_particles(input.path).positions) / 2;
            if (radius == 0) continue;
            fmt::print("Particle radius {:.4g} m, estimated from {}; --radius sets it\n", radius, input.path.string());
            return static_cast<float>(radius);
        } catch (const InputError& error) {
            if (!first_error) first_error = error.what();
        }
    }
    throw InputError(
        first_error.value_or(inputs[0].path.string() + ": too few particles to estimate their radius; give --radius"));
}

}  // namespace

int mesh_command(const CommonOptions& common, const MeshOptions& options) {
    std::vector<Input> inputs;
    for (const std::string& file : options.files) std::ranges::copy(expand(file), std::back_inserter(inputs));
    const auto jobs = plan_jobs(inputs, options);
    const auto builder = make_surface_builder(SurfaceKind::marching_cubes, choose_backend(common.backend));
    const float radius = options.radius ? *options.radius : estimate_radius(inputs);
    int status = 0;
    for (const auto& [input, output] : jobs) {
        try {
            const PointCloud cloud = read_particles(input);
            const Mesh mesh = point_cloud_mesh(
                cloud, 2 * radius, {options.cell_size, options.smoothing, !cloud.velocities.empty()}, *builder);
            create_directories(absolute(output).parent_path());
            write_mesh(output, mesh);
            fmt::print("{}: {} triangles around {} particles\n", output.string(), mesh.triangles.size(),
                       cloud.positions.size());
        } catch (const InputError& error) {
            fmt::print(stderr, "{}\n", error.what());  // a damaged frame does not stop the others
            status = bad_input_status;
        }
    }
    return status;
}

}  // namespace decant
