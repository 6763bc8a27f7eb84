#include <fmt/format.h>

#include <CLI/CLI.hpp>
#include <csignal>

#include "apps/commands/batch/progress.hpp"
#include "apps/commands/describe.hpp"
#include "apps/commands/memory.hpp"
#include "apps/commands/options.hpp"
#include "apps/commands/usage_hints.hpp"
#include "sim/compute/backend.hpp"
#include "sim/core/error.hpp"
#include "sim/files/models/model.hpp"
#include "sim/scene/schema.hpp"
#include "surface/point_cloud_mesh.hpp"

namespace decant {
namespace {

/// Unlike CLI::Range, it rejects NaN and has a short message.
CLI::Validator between(double low, double high) {
    return {[=](const std::string& text) {
                double value = 0;
                const bool fits = CLI::detail::lexical_cast(text, value) && value >= low && value <= high;
                return fits ? std::string() : fmt::format("{} is not a number from {:g} to {:g}", text, low, high);
            },
            ""};
}

void add_compute_options(CLI::App& command, CommonOptions& common) {
    command.add_option("--backend", common.backend, "auto takes CUDA where a usable device exists, else cpu")
        ->check(CLI::IsMember({"auto", "cuda", "cpu", "emulated"}))
        ->group("Compute");
    command.add_option("--threads", common.threads, "Default: the cores that this process may use")
        ->check(between(1, 1024))
        ->group("Compute");
}

void add_overrides(CLI::App& command, CommonOptions& common, const std::string& example) {
    command.add_option("--set", common.overrides, "Override a scene value, such as " + example + "; repeatable")
        ->type_name("PATH=VALUE")
        ->allow_extra_args(false);
}

void add_scene_options(CLI::App& command, CommonOptions& common) {
    command.add_option(
        "scene", common.scene,
        fmt::format("A scene file, a model to add to pour, or one of: {}", fmt::join(bundled_scene_names(), ", ")));
    add_overrides(command, common, "liquid.spacing=0.003");
    command.add_option("--obstacles", common.obstacles, "Add a model, or a file that holds only bodies; repeatable")
        ->type_name("FILE")
        ->allow_extra_args(false);
    add_compute_options(command, common);
}

template <class Options>
void add_picture_options(CLI::App& command, CommonOptions& common, Options& options) {
    command.add_option("--surface", options.surface, "The surface builder; default marching-cubes")
        ->check(CLI::IsMember({"height-field", "marching-cubes", "screen-space"}))
        ->group("Picture");
    command.add_option("--size", options.size, "Default 1280x720")->type_name("WxH")->group("Picture");
    command.add_option("--renderer", options.renderer, "Default raster")
        ->check(CLI::IsMember({"raster", "raytrace"}))
        ->group("Picture");
    command
        .add_option_function<int>(
            "--samples", [&](int samples) { common.overrides.push_back(fmt::format("render.samples={}", samples)); },
            "Paths through a pixel of a ray-traced picture; default: the scene's, or 20")
        ->check(between(1, 65536))
        ->group("Picture");
}

void add_output_options(CLI::App& command, RunOptions& options, const std::vector<std::string>& kinds,
                        const std::string& usual) {
    command
        .add_option_function<std::vector<std::string>>(
            "--export", [&](const auto& chosen) { options.exports = chosen; },
            "Comma-separated; default " + usual + ", or none with --video or --animation")
        ->delimiter(',')
        ->allow_extra_args(false)
        ->check(CLI::IsMember(kinds))
        ->group("Output");
    command.add_option("--quality", options.quality, "Of raster pictures; default fine")
        ->check(CLI::IsMember({"draft", "fine"}))
        ->group("Picture");
    command.add_option("--video", options.video, "An .mp4, .webm or .gif file")->type_name("FILE")->group("Output");
    command
        .add_option("--animation", options.animation,
                    "A .glb, .usdc or .usd file with the liquid, the bodies and the camera")
        ->type_name("FILE")
        ->group("Output");
    command.add_flag("--overwrite", options.overwrite, "Replace earlier files")->group("Output");
    command
        .add_flag("--reread-files", options.rereads_files,
                  "Take the scene's files from the disk, not from the checkpoint")
        ->group("Checkpoints");
}

void add_run_options(CLI::App& run, RunOptions& options) {
    run.add_option("--duration", options.duration, "Simulated seconds; default: the scene's")->check(between(0, 1e6));
    run.add_option("--fps", options.fps, "Frames in a simulated second; default 30")->check(between(1e-3, 1e6));
    add_output_options(run, options, {"particles", "mesh", "image", "exr", "state", "none"},
                       "particles, or mesh for waves");
    run.add_option("--out", options.out, "Default: a new one under out/")->type_name("FOLDER")->group("Output");
    run.add_option("--checkpoint-every", options.checkpoint_every, "Simulated seconds between checkpoints")
        ->check(between(1e-9, 1e9))
        ->group("Checkpoints");
    run.add_option("--resume", "Go on from this checkpoint, or from the one in --out")
        ->type_name("[FILE]")
        ->expected(0, 1)
        ->group("Checkpoints");
}

void add_render_options(CLI::App& render, CommonOptions& common, RunOptions& options) {
    render.add_option("folder", options.states, "Of a run with --export state")->required();
    render.add_option("--start", options.start, "The first frame number to take")->check(between(0, 1e12));
    render.add_option("--end", options.end, "The last frame number to take")->check(between(0, 1e12));
    add_overrides(render, common, "camera.fov=20");
    add_compute_options(render, common);
    add_picture_options(render, common, options);
    add_output_options(render, options, {"particles", "mesh", "image", "exr", "none"}, "image");
    render.add_option("--out", options.out, "Default: the run's own")->type_name("FOLDER")->group("Output");
}

void add_mesh_options(CLI::App& mesh, MeshOptions& options) {
    mesh.add_option("files", options.files,
                    "VTK, VTU, BGEO, PLY, XYZ, CSV or LAMMPS dumps; {} in a name stands for a frame number")
        ->required();
    mesh.add_option("--out", options.out, "A folder, or for one input a file whose ending picks the format");
    mesh.add_option("--format", options.format, "Of files written to a folder; default ply")
        ->check(CLI::IsMember({"ply", "obj", "stl", "vtk", "gltf", "glb"}));
    mesh.add_flag("--overwrite", options.overwrite, "Replace earlier files");
    mesh.add_option("--columns", options.columns.position, "Names, or numbers from 1; three more are the velocity's")
        ->type_name("X,Y,Z")
        ->delimiter(',')
        ->allow_extra_args(false)
        ->group("Input");
    mesh.add_option("--velocity", options.columns.velocity, "An array's name, three columns, or none")
        ->type_name("NAMES")
        ->delimiter(',')
        ->allow_extra_args(false)
        ->group("Input");
    mesh.add_option("--start", options.start, "The first frame number to take")->group("Sequence");
    mesh.add_option("--end", options.end, "The last frame number to take")->group("Sequence");
    mesh.add_option("--radius", options.radius, "Half the particle spacing, in metres; default: estimated")
        ->check(between(meshing_radii_m.x, meshing_radii_m.y))
        ->group("Surface");
    mesh.add_option("--cell-size", options.cell_size, "In particle spacings; default 0.5")
        ->check(between(meshing_cell_sizes.x, meshing_cell_sizes.y))
        ->group("Surface");
    mesh.add_option("--smoothing", options.smoothing, "Rounds of smoothing; default 12")
        ->check(between(meshing_smoothing_rounds.x, meshing_smoothing_rounds.y))
        ->group("Surface");
}

int print_text(const std::string& text) {
    return std::fputs(text.c_str(), stdout) < 0 || std::fflush(stdout) != 0 ? 1 : 0;
}

int dispatch(std::vector<std::string> words) {
    CLI::App app("Decant, a real-time liquid sandbox. With no command it opens the window.", "decant");
    app.set_version_flag("--version", "Decant " DECANT_VERSION);
    app.require_subcommand(1);
    CommonOptions common;

    ViewOptions view_options;
    CLI::App& view = *app.add_subcommand("view", "Open the sandbox window");
    add_scene_options(view, common);
    add_picture_options(view, common, view_options);
    view.add_option("--detail", view_options.detail, "Scales the spacing; default finest on a GPU, else scene")
        ->check(CLI::IsMember(std::vector<std::string>(detail_names.begin(), detail_names.end())));
    view.add_flag("--sharp", view_options.sharp, "Keep the picture sharp, even if that lowers the frame rate");
    view.add_flag("--report", view_options.report, "Print the state as a line of JSON for every frame");

    RunOptions run_options;
    CLI::App& run = *app.add_subcommand("run", "Simulate without a window and write files");
    add_scene_options(run, common);
    add_picture_options(run, common, run_options);
    add_run_options(run, run_options);

    CLI::App& render = *app.add_subcommand("render", "Make meshes, pictures or video from the stored states of a run");
    add_render_options(render, common, run_options);

    MeshOptions mesh_options;
    CLI::App& mesh = *app.add_subcommand("mesh", "Build a surface from particle files, ours or another solver's");
    add_mesh_options(mesh, mesh_options);
    add_compute_options(mesh, common);

    CLI::App& check = *app.add_subcommand("check", "Validate a scene; print particle count, memory and warnings");
    add_scene_options(check, common);

    bool self_test = false;
    CLI::App& info = *app.add_subcommand("info", "Print the version, back ends and GL renderer");
    std::string report_path = "decant-self-test.txt";
    CLI::Option* tests =
        info.add_flag("--self-test", self_test, "Compare cuda, or --backend, with cpu on short scenes");
    info.add_option("--out", report_path, "The self-test's report")
        ->type_name("FILE")
        ->capture_default_str()
        ->needs(tests);
    add_compute_options(info, common);

    bool as_markdown = false;
    CLI::App& schema = *app.add_subcommand("schema", "Print the scene file's JSON Schema, for editors");
    schema.add_flag("--markdown", as_markdown, "Print tables of the keys instead");

    std::string form;
    CLI::App& describe = *app.add_subcommand("describe", "Print the man page, or completion for bash");
    describe.add_option("form", form, "Which of them")->required()->check(CLI::IsMember({"man", "bash"}));

    std::vector<std::string> cases;
    std::string json_path;
    CLI::App& bench = *app.add_subcommand("bench", "Time the solver, the surface builders and the renderer");
    bench.add_option("cases", cases, "Default: all but dam-640k, dam-1m and spheric-2")
        ->check(CLI::IsMember({"pour", "bottle", "dam-10k", "dam-64k", "layers-64k", "dam-640k", "dam-1m", "spheric-2",
                               "surfaces", "render", "refraction", "waves"}));
    std::string bench_scene = "pool";
    bench.add_option("--scene", bench_scene, "The scene of the refraction case")
        ->type_name("SCENE")
        ->capture_default_str();
    bench.add_option("--json", json_path, "Also write the figures to this file")->type_name("FILE");
    add_compute_options(bench, common);

    words = with_command_first(app, std::move(words));
    try {
        app.parse(std::vector<std::string>(words.rbegin(), words.rend()));
    } catch (const CLI::ParseError& error) {
        if (app.exit(error) == 0) return 0;
        if (const std::string hint = option_hint(app, words); !hint.empty()) fmt::print(stderr, "{}\n", hint);
        return bad_input_status;
    }
    take_asset_as_obstacle(common);
    take_out_as_file(run_options);
    set_model_progress_listener(ModelProgress());
    if (run.count("--resume") > 0) run_options.resume = run.get_option("--resume")->results().back();

    set_thread_count(common.threads);
    if (run) return run_command(common, run_options);
    if (mesh) return mesh_command(common, mesh_options);
    if (check) return check_command(common);
    if (info) return self_test ? self_test_command(common, report_path) : info_command();
    if (schema) return print_text(as_markdown ? scene_reference() : scene_schema());
    if (describe) return print_text(form == "man" ? man_page(app) : bash_completion(app));
    if (render) return render_command(common, run_options);
    if (bench) return bench_command(common, cases, bench_scene, json_path);
    return view_command(common, view_options);
}

}  // namespace
}  // namespace decant

int main(int argc, char** argv) {
    std::signal(SIGPIPE, SIG_IGN);  // a video encoder that dies is reported, like any failed write
    std::signal(SIGXFSZ, SIG_IGN);
    try {
        return decant::dispatch({argv + 1, argv + argc});
    } catch (const decant::InputError& error) {
        std::fprintf(stderr, "%s\n", error.what());
        return decant::bad_input_status;
    } catch (const decant::DeviceError& error) {
        std::fprintf(stderr, "decant: %s; --backend cpu needs no GPU\n", error.what());
    } catch (const std::bad_alloc&) {
        std::fprintf(stderr, "decant: %s\n", decant::out_of_memory_message().c_str());
    } catch (const std::system_error& error) {
        // A thread that cannot start has usually found no room for its stack.
        const bool lacks_memory =
            error.code() == std::errc::not_enough_memory || error.code() == std::errc::resource_unavailable_try_again;
        std::fprintf(stderr, "decant: %s\n", lacks_memory ? decant::out_of_memory_message().c_str() : error.what());
    } catch (const std::exception& error) {
        std::fprintf(stderr, "decant: %s\n", error.what());
    }
    return 1;
}
