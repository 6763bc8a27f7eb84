#pragma once

namespace decant::gl {

/// An OpenGL 3.3 context with no display, through EGL. It starts as this thread's current one.
class HeadlessContext {
public:
    /// Takes the card that CUDA uses, or else any GPU. Throws UnavailableError, with the remedy, if there is no driver.
    HeadlessContext();
    ~HeadlessContext();
    HeadlessContext(const HeadlessContext&) = delete;
    HeadlessContext& operator=(const HeadlessContext&) = delete;

    /// Makes a context current while it lives, and then puts back the one that the thread had before.
    class Binding {
    public:
        explicit Binding(const HeadlessContext& context);
        ~Binding();
        Binding(const Binding&) = delete;
        Binding& operator=(const Binding&) = delete;

    private:
        friend class HeadlessContext;
        Binding();

        unsigned api_;
        void* display_;
        void* draw_surface_;
        void* read_surface_;
        void* context_;
    };

    struct Unbound {};
    /// Leaves the thread's context alone, for a library whose host may have its own. A Binding lends it to a thread.
    explicit HeadlessContext(Unbound);

private:
    void open();
    bool open(void* display);

    void* display_ = nullptr;
    void* context_ = nullptr;
};

}  // namespace decant::gl
