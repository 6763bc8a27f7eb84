#pragma once
// Owners of OpenGL objects. Each needs its context to be current for as long as it lives.

#include <glad/gl.h>

#include <atomic>
#include <string>
#include <utility>
#include <vector>

#include "render/output/image.hpp"
#include "render/raster/gl/interop.hpp"
#include "render/scene/texture.hpp"
#include "sim/core/mesh.hpp"

namespace decant::gl {

/// Loads the functions of the current context. Throws if it is older than OpenGL 3.3.
void load_functions(GLADloadfunc loader);

std::string driver_name();
std::string driver_version();
bool driver_is_software();

/// Throws if any call since the last check has failed.
void check_errors();

Image read_pixels(GLuint framebuffer, ivec2 size, bool keeps_alpha = false);

/// For leak tests.
inline std::atomic<long> live_objects = 0;

class Handle {
public:
    Handle(PFNGLGENBUFFERSPROC create, PFNGLDELETEBUFFERSPROC destroy) : destroy_(destroy) {
        create(1, &name_);
        ++live_objects;
    }
    Handle(Handle&& other) noexcept : destroy_(other.destroy_), name_(std::exchange(other.name_, 0)) {}
    ~Handle() {
        destroy_(1, &name_);
        live_objects -= name_ != 0 ? 1 : 0;
    }

    operator GLuint() const { return name_; }

private:
    PFNGLDELETEBUFFERSPROC destroy_;
    GLuint name_ = 0;
};

inline Handle make_buffer() { return {glGenBuffers, glDeleteBuffers}; }
inline Handle make_vertex_array() { return {glGenVertexArrays, glDeleteVertexArrays}; }

/// A high-dynamic-range texture that is clamped at its edges.
Handle upload_environment_map(const Texture& texture);
/// A repeating texture with mipmaps. Stores sqrt(colour), so that 8 bits do not band in the dark.
Handle upload_tile(Texture texture);
/// An array of pictures of one size, with mipmaps, which are clamped at their edges.
Handle upload_layers(ivec2 size, const std::vector<glm::u8vec4>& texels);

template <class Items>
void upload(GLenum binding, GLuint buffer, const Items& items) {
    glBindBuffer(binding, buffer);
    glBufferData(binding, static_cast<GLsizeiptr>(items.size() * sizeof(items[0])), items.data(), GL_STREAM_DRAW);
}

/// How often a GPU back end's array has gone straight to OpenGL, and how often the driver has refused that.
inline std::atomic<long> shared_uploads = 0;
inline std::atomic<long> refused_uploads = 0;

/// A buffer that takes a GPU's arrays by CUDA's graphics interop, and by way of the host once that has been refused.
class SharedBuffer {
public:
    /// Leaves it bound.
    void upload(GLenum binding, const Resident<std::byte>& bytes);
    [[nodiscard]] GLuint name() const { return buffer_; }

private:
    bool share(GLenum binding, const Resident<std::byte>& bytes);

    Handle buffer_ = make_buffer();
    std::unique_ptr<RegisteredBuffer> registered_;  // it must go before the buffer does
    size_t capacity_ = 0;
    bool is_refused_ = false;
};

/// Sets the bound vertex array to read two interleaved vec3 attributes from the bound buffer.
void enable_two_vec3_attributes();

/// Clears the bound target to transparent black, at the greatest depth, and leaves depth writable.
void clear();

/// Triangles whose vertices have a position and a normal.
class TriangleMesh {
public:
    void upload(const Mesh& mesh);
    void upload(const Resident<vec3>& positions, const Resident<vec3>& normals, const Resident<glm::uvec3>& triangles);
    void draw() const;

    [[nodiscard]] bool is_empty() const { return index_count_ == 0; }

private:
    Handle array_ = make_vertex_array();
    SharedBuffer positions_, normals_, triangles_;
    GLsizei index_count_ = 0;
};

/// Vectors that a shader reads as a samplerBuffer.
class BufferTexture {
public:
    /// Throws if they exceed the driver's limit.
    void upload(const std::vector<glm::vec4>& vectors);
    [[nodiscard]] GLuint texture() const { return texture_; }

private:
    Handle buffer_ = make_buffer();
    Handle texture_{glGenTextures, glDeleteTextures};
};

/// A texture of one, two or four floats to a texel, which may change in every frame.
class FloatTexture {
public:
    explicit FloatTexture(GLint wrap = GL_CLAMP_TO_EDGE, bool has_mipmaps = false);

    template <class Texel>
    void upload(ivec2 size, const std::vector<Texel>& texels) {
        upload(size, Resident<Texel>::borrowing(texels));
    }
    template <class Texel>
    void upload(ivec2 size, const Resident<Texel>& texels) {
        upload(size, texels.bytes(), sizeof(Texel));
    }
    [[nodiscard]] GLuint texture() const { return texture_; }

private:
    void upload(ivec2 size, const Resident<std::byte>& texels, size_t texel_bytes);

    Handle texture_;
    SharedBuffer staging_;
    bool has_mipmaps_;
};

/// Three floats to a texel, clamped at the edges.
class VolumeTexture {
public:
    void upload(ivec3 size, const std::vector<vec3>& texels) { upload(size, GL_RGB32F, GL_RGB, texels.data()); }
    void upload(ivec3 size, const std::vector<glm::vec4>& texels) { upload(size, GL_RGBA32F, GL_RGBA, texels.data()); }
    [[nodiscard]] GLuint texture() const { return texture_; }

private:
    void upload(ivec3 size, GLint storage, GLenum layout, const void* texels);

    Handle texture_{glGenTextures, glDeleteTextures};
};

/// A framebuffer with one texture for each format. A depth buffer, if there is one, comes last.
class RenderTarget {
public:
    explicit RenderTarget(std::vector<GLenum> formats) : formats_(std::move(formats)) {}

    /// Binds it for drawing. A new size discards the textures' contents.
    void begin(ivec2 size);

    [[nodiscard]] GLuint framebuffer() const { return framebuffer_; }
    [[nodiscard]] GLuint texture(size_t index) const { return textures_[index]; }
    [[nodiscard]] ivec2 size() const { return size_; }

private:
    void allocate(ivec2 size);

    std::vector<GLenum> formats_;
    Handle framebuffer_{glGenFramebuffers, glDeleteFramebuffers};
    std::vector<Handle> textures_;
    ivec2 size_{0};
};

/// Draws without attributes, for shaders that compute vertices from gl_VertexID.
class EmptyVertexArray {
public:
    void draw(GLenum primitive, int vertices) const {
        glBindVertexArray(handle_);
        glDrawArrays(primitive, 0, vertices);
    }
    /// For fullscreen.vert.glsl.
    void fill_screen() const { draw(GL_TRIANGLES, 3); }
    /// With GL_ALWAYS a shader marks pixels by writing a depth. With GL_LESS the next one runs only where that is 1,
    /// and with GL_GREATER only where it is 0. With `unmarks`, the pixels that it does not discard lose their mark.
    void fill_screen_where(GLenum depth_test, bool unmarks = false) const {
        glDepthRange(depth_test == GL_LESS && !unmarks ? 0.5 : 0, depth_test == GL_GREATER ? 0.5 : 1);
        glEnable(GL_DEPTH_TEST);
        glDepthFunc(depth_test);
        glDepthMask(depth_test == GL_ALWAYS || unmarks ? GL_TRUE : GL_FALSE);
        fill_screen();
        glDepthRange(0, 1);
        glDisable(GL_DEPTH_TEST);
    }

private:
    Handle handle_ = make_vertex_array();
};

}  // namespace decant::gl
