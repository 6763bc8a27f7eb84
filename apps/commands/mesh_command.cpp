#include <fmt/format.h>

#include <charconv>
#include <set>
#include <utility>

#include "apps/commands/memory.hpp"
#include "apps/commands/options.hpp"
#include "sim/core/error.hpp"
#include "sim/files/io/files.hpp"
#include "sim/files/particles/particle_files.hpp"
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

bool has_ending(const fs::path& path) {
    return path.has_extension() && !whole_number(path.extension().string().substr(1));
}

/// LAMMPS's dump.100 has no ending.
std::string stem_of(const fs::path& path) { return has_ending(path) ? path.stem() : path.filename(); }

/// The last number in the name.
std::optional<long> frame_in(const fs::path& path) {
    std::string stem = stem_of(path);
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

bool is_in_range(long frame, const MeshOptions& options) {
    return frame >= options.start.value_or(frame) && frame <= options.end.value_or(frame);
}

bool is_wanted(const Input& input, const MeshOptions& options) {
    if (!options.start && !options.end) return true;
    if (!input.frame) throw InputError(input.path.string() + ": --start and --end need a frame number in the name");
    return is_in_range(*input.frame, options);
}

/// Names the outputs. It throws if one would replace an input, another output, or any file unasked.
class OutputNames {
public:
    OutputNames(const std::vector<Input>& inputs, const MeshOptions& options)
        : out_(options.out),
          format_(options.format.value_or("ply")),
          names_one_file_(has_ending(out_) && !is_directory(out_)),
          overwrites_(options.overwrite) {
        if (names_one_file_) require_mesh_format(out_);
        if (names_one_file_ && options.format && file_ending(out_) != "." + format_) {
            throw InputError(
                fmt::format("--out {} and --format {} disagree; a file's ending picks its format, so write --out {}",
                            options.out, format_, fs::path(out_).replace_extension(format_).string()));
        }
        for (const Input& input : inputs) taken_.insert(weakly_canonical(absolute(input.path)));
    }

    [[nodiscard]] bool names_one_file() const { return names_one_file_; }

    /// `frame` counts within a file that has several.
    fs::path take(const fs::path& input, std::optional<long> frame = std::nullopt) {
        std::string stem = stem_of(input);
        if (stem.starts_with("particles_")) stem.erase(0, stem.find('_') + 1);
        if (frame) stem += fmt::format("_{:05}", *frame);
        fs::path output = names_one_file_ ? out_ : out_ / fmt::format("surface_{}.{}", stem, format_);
        if (!taken_.insert(weakly_canonical(absolute(output))).second)
            throw InputError(output.string() + ": this would replace an input, or another input's surface");
        if (!overwrites_) refuse_to_replace(output);
        return output;
    }

private:
    fs::path out_;
    std::string format_;
    bool names_one_file_;
    bool overwrites_;
    std::set<fs::path> taken_;
};

/// Reads the inputs, and prints what was used of them whenever that changes.
class InputReader {
public:
    explicit InputReader(ColumnChoice choice) : choice_(std::move(choice)) {
        if (choice_.position.size() != 6 || !choice_.velocity.empty()) return;
        choice_.velocity.assign(choice_.position.begin() + 3, choice_.position.end());
        choice_.position.resize(3);
    }

    /// It stays valid until another file is read.
    const ParticleFile& read(const fs::path& path) {
        if (path == path_) return file_;
        set_memory_advice(path.string() + " is too large to read; split it, or store it as binary VTK or PLY");
        path_.clear();
        file_ = {};
        file_ = read_particles(path, choice_);
        path_ = path;
        if (std::exchange(printed_notes_, file_.notes) == file_.notes) return file_;
        for (const std::string& note : file_.notes) fmt::print("{}: {}\n", path.string(), note);
        return file_;
    }

private:
    ColumnChoice choice_;
    fs::path path_;
    ParticleFile file_;
    std::vector<std::string> printed_notes_;
};

/// Uses the start of the whole sequence, so that jobs that split its frames get the same radius.
float estimate_radius(const std::vector<Input>& inputs, InputReader& reader) {
    std::optional<std::string> first_error;
    for (const Input& input : inputs) {
        try {
            for (const PointCloud& cloud : reader.read(input.path).frames) {
                const double radius = estimate_spacing(cloud.positions) / 2;
                if (radius == 0) continue;
                fmt::print("Particle radius {:.4g} m, estimated from {}; --radius sets it\n", radius,
                           input.path.string());
                return static_cast<float>(radius);
            }
        } catch (const InputError& error) {
            if (!first_error) first_error = error.what();
        }
    }
    throw InputError(
        first_error.value_or(inputs[0].path.string() + ": too few particles to estimate their radius; give --radius"));
}

struct Job {
    fs::path input;
    fs::path output;
    std::optional<long> frame;  ///< within the input; with none, all that it has
};

/// A lone file's own frames are what --start and --end count.
std::vector<Job> jobs_within(const fs::path& input, long frames, const MeshOptions& options, OutputNames& names) {
    std::vector<Job> jobs;
    for (long frame = 0; frame < frames && (jobs.empty() || !names.names_one_file()); ++frame) {
        if (is_in_range(frame, options)) jobs.push_back({input, names.take(input, frame), frame});
    }
    if (jobs.empty())
        throw InputError(
            fmt::format("{}: its frames are 0 to {}, and none is from --start to --end", input.string(), frames - 1));
    if (names.names_one_file()) {
        fmt::print("{}: frame {} of its {} is used; --start picks another, and a folder as --out takes them all\n",
                   input.string(), jobs[0].frame.value_or(0), frames);
    }
    return jobs;
}

std::vector<Job> plan_jobs(const std::vector<Input>& inputs, const MeshOptions& options, OutputNames& names,
                           InputReader& reader) {
    const bool is_lone_file = options.files.size() == 1 && options.files[0].find("{}") == std::string::npos;
    if (const long frames = is_lone_file ? std::ssize(reader.read(inputs[0].path).frames) : 1; frames > 1)
        return jobs_within(inputs[0].path, frames, options, names);
    std::vector<Job> jobs;
    for (const Input& input : inputs) {
        if (!is_wanted(input, options)) continue;
        if (names.names_one_file() && !jobs.empty())
            throw InputError(options.out + ": for several inputs, --out must be a folder");
        jobs.push_back({input.path, names.take(input.path), std::nullopt});
    }
    if (jobs.empty()) throw InputError("no input has a frame number from --start to --end");
    return jobs;
}

}  // namespace

int mesh_command(const CommonOptions& common, const MeshOptions& options) {
    std::vector<Input> inputs;
    for (const std::string& file : options.files) std::ranges::copy(expand(file), std::back_inserter(inputs));
    OutputNames names(inputs, options);
    InputReader reader(options.columns);
    const std::vector<Job> jobs = plan_jobs(inputs, options, names, reader);
    const auto builder = make_surface_builder(SurfaceKind::marching_cubes, choose_backend(common.backend));
    const float radius = options.radius ? *options.radius : estimate_radius(inputs, reader);
    const auto write_surface = [&](const PointCloud& cloud, const fs::path& output) {
        set_memory_advice(fmt::format("the surface of {} particles is too fine; raise --cell-size or --radius",
                                      cloud.positions.size()));
        const Mesh mesh = point_cloud_mesh(cloud, 2 * radius,
                                           {options.cell_size, options.smoothing, !cloud.velocities.empty()}, *builder);
        create_directories(absolute(output).parent_path());
        write_mesh(output, mesh);
        fmt::print("{}: {} triangles around {} particles\n", output.string(), mesh.triangles.size(),
                   cloud.positions.size());
    };
    int status = 0;
    for (const Job& job : jobs) {
        try {
            const std::vector<PointCloud>& frames = reader.read(job.input).frames;
            if (job.frame || frames.size() == 1 || names.names_one_file()) {
                write_surface(frames[job.frame.value_or(0)], job.output);
                continue;
            }
            for (long frame = 0; frame < std::ssize(frames); ++frame)
                write_surface(frames[frame], names.take(job.input, frame));
        } catch (const InputError& error) {
            fmt::print(stderr, "{}\n", error.what());  // a damaged frame does not stop the others
            status = bad_input_status;
        }
    }
    return status;
}

}  // namespace decant
