#include "apps/window/shared_context.hpp"

#include <stdexcept>

#include "render/raster/gl/fence.hpp"

#define GLFW_INCLUDE_NONE
#include <GLFW/glfw3.h>

namespace decant {
namespace {

/// The next context sees all that this one has drawn, and overwrites nothing that it has still to read.
void switch_context(GLFWwindow* next) {
    if (next == nullptr) gl::finish();
    if (next == nullptr || glfwGetCurrentContext() == nullptr) return glfwMakeContextCurrent(next);
    const gl::Fence fence;
    glfwMakeContextCurrent(next);
    fence.wait();
}

/// The window's other hints still hold, so the context is of the same kind.
GLFWwindow* create_hidden_window() {
    glfwWindowHint(GLFW_VISIBLE, GLFW_FALSE);
    GLFWwindow* window = glfwCreateWindow(1, 1, "", nullptr, glfwGetCurrentContext());
    if (window == nullptr) throw std::runtime_error("the graphics driver refuses a second OpenGL context");
    return window;
}

}  // namespace

SharedContext::Binding::Binding(const SharedContext& context) : previous_(glfwGetCurrentContext()) {
    switch_context(context.hidden_window_);
}

SharedContext::Binding::~Binding() { switch_context(previous_); }

SharedContext::SharedContext() : hidden_window_(create_hidden_window()) {}

SharedContext::~SharedContext() { glfwDestroyWindow(hidden_window_); }

}  // namespace decant
