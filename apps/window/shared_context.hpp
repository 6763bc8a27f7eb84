#pragma once

struct GLFWwindow;

namespace decant {

/// A further OpenGL context, whose textures the window's own can read. Only the window's thread may create or destroy
/// it.
class SharedContext {
public:
    /// Makes the context current on this thread for as long as it lives.
    class Binding {
    public:
        explicit Binding(const SharedContext& context);
        ~Binding();
        Binding(const Binding&) = delete;
        Binding& operator=(const Binding&) = delete;

    private:
        GLFWwindow* previous_;
    };

    SharedContext();
    ~SharedContext();
    SharedContext(const SharedContext&) = delete;
    SharedContext& operator=(const SharedContext&) = delete;

private:
    GLFWwindow* hidden_window_;
};

}  // namespace decant
