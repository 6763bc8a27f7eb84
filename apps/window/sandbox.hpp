#pragma once

#include <deque>
#include <future>

#include "apps/window/capture.hpp"
#include "apps/window/document.hpp"
#include "apps/window/manipulator.hpp"
#include "apps/window/scale.hpp"
#include "sim/compute/profile.hpp"

namespace decant {

enum class Tool { hand, gizmo, stir };
enum class FilePurpose { open, add, save };

struct Notice {
    std::string text;
    bool is_error = false;
    Stopwatch age;
};

/// Something that the user must answer before going on. Each answer's key is its first letter, and Escape cancels.
struct Question {
    std::string text;
    std::vector<std::pair<std::string, std::function<void()>>> answers;
};

/// The window's state and the user's actions. No action throws: a failure is shown as the notice.
class Sandbox {
public:
    /// What `detail` multiplies the scene's spacing by.
    static constexpr std::array<float, 4> spacing_factors = {1.5F, 1, 0.7F, 0.5F};

    Sandbox(Document document, size_t first_detail, SurfaceKind first_surface, ivec2 size);

    [[nodiscard]] const Document& document() const { return document_; }
    /// The document's scene at the chosen detail.
    [[nodiscard]] const std::shared_ptr<const Scene>& scene() const { return input_.scene; }
    [[nodiscard]] const SolidSet& solids() const { return solids_; }
    [[nodiscard]] size_t detail() const { return detail_; }
    [[nodiscard]] bool is_tap_open() const { return input_.tap.has_value(); }
    [[nodiscard]] const std::string& poured_liquid() const { return input_.poured_liquid; }
    [[nodiscard]] bool is_recording() const { return input_.records; }
    /// The view of one pane. Two builders side by side have half of the window each.
    [[nodiscard]] View view() const;
    [[nodiscard]] SimulationInput input() const;

    /// Takes the simulation's latest snapshot, and reloads files that have changed.
    void observe(std::shared_ptr<const Snapshot> latest);
    /// Whether the simulation has caught up with every edit and reset, so that poses() are those of scene()'s bodies.
    [[nodiscard]] bool is_synchronised() const;
    /// The snapshot's poses. While paused, the grabbed body is shown at its target.
    [[nodiscard]] std::vector<Pose> poses() const;

    /// Under the body that the hand is moving, if any.
    [[nodiscard]] std::optional<Plumb> plumb() const;

    /// Runs the action, and shows any exception as the notice. Returns whether it succeeded.
    bool attempt(const std::function<void()>& action);
    void notify(std::string text) { notice = Notice{std::move(text), false, {}}; }

    void step();
    void reset(bool plays_keyframes);
    /// Pauses at the last moment up to `time` that the timeline has.
    void scrub(double time);
    void refill() { ++input_.refills; }
    void toggle_tap();
    /// Puts the scale under the selected body or the first container, or takes it away if it is there.
    void toggle_scale();
    /// Chooses the liquid for the tap and for refills. A preset's name adds that liquid to the scene.
    void pour(const std::string& liquid);
    void pour_next_liquid();
    void toggle_recording();
    void toggle_video();
    void set_detail(size_t level);

    void edit(const Scene& edited);
    void add(ShapeType type);
    void add_spoon();
    void duplicate_selected();
    void delete_selected();
    /// Makes a body's present pose the one that it starts in.
    void keep_pose(size_t body);
    /// Takes back the last move by hand, with all that it spilled, or else the last edit.
    void undo();
    [[nodiscard]] bool can_undo() const { return document_.can_undo() || has_move_to_undo(); }
    void redo();

    void open(const std::string& path_or_name);
    /// A scene, obstacles, a mesh, a terrain's picture or an environment, whichever the file is.
    void take_file(const std::string& path);
    void choose_file(FilePurpose purpose, const std::string& path);
    void save();
    void quit();
    void answer(size_t index);
    /// Closes the question or the file dialog.
    void cancel();

    ivec2 window_size;
    Camera camera;
    Manipulator manipulator;
    Capture capture;
    std::shared_ptr<const Snapshot> snapshot;
    std::optional<Stirrer> stirrer;
    std::optional<size_t> selected;
    std::optional<Scale> scale;
    std::optional<Notice> notice;
    std::optional<Question> question;
    std::optional<FilePurpose> file_dialog;
    Tool tool = Tool::hand;
    DisplayMode display_mode = DisplayMode::surface;
    SurfaceKind surface;
    SurfaceKind second_surface;
    float speed = 1;
    bool is_paused = false;
    bool uses_path_tracer = false;
    bool picture_is_behind = false;  ///< the scene, while its shaders are compiled
    bool prefers_sharpness = false;
    bool wireframe = false;
    bool side_by_side = false;
    bool shows_help = false;
    bool shows_plots = false;
    bool has_touched_a_body = false;
    bool wants_to_quit = false;

private:
    /// One or more grabs in quick succession.
    struct Move {
        double start;
        double end;
        std::shared_ptr<const Scene> scene;  ///< the document's, at that time
    };

    void note_move();
    [[nodiscard]] bool has_move_to_undo() const { return !moves_.empty() && moves_.back().scene == document_.scene(); }
    bool rewind(double time);
    /// Changes the document, and updates the running scene.
    bool change(const std::function<void()>& action);
    void sync_with_document();
    void add_body(const std::function<Body()>& make);
    void add_file(const std::string& path);
    /// Adds the model that another thread has loaded, or starts on the next.
    void load_models();
    void save_as(const std::string& path);
    void ask_before_losing_edits(std::function<void()> then);
    void stop_grab_at_pause();
    void finish_grab();
    void play_camera();
    void keep_recording(const Recording& recording);

    Document document_;
    std::shared_ptr<const Scene> synced_scene_;
    size_t detail_;
    SimulationInput input_;
    SolidSet solids_;
    bool awaits_recording_ = false;
    bool was_paused_ = false;  ///< at the last snapshot
    Pose stopped_target_;
    std::vector<Move> moves_;
    double settled_time_ = 0;              ///< of the last snapshot that no move had touched
    std::optional<Camera> played_camera_;  ///< where its keyframes have put the camera, while it follows them
    std::deque<std::string> models_to_load_;
    std::future<Body> loading_model_;
    std::function<void()> after_saving_;
    Stopwatch since_files_were_checked_;
};

}  // namespace decant
