#pragma once
// Owners of OpenGL objects. Each needs its context to be current for as long as it lives.

#include <glad/gl.h>

#include <string>
#include <utility>
#include <vector>

#include "render/output/image.hpp"
#include "render/scene/texture.hpp"

namespace decant::gl {

/// Loads the functions of the current context. Throws if it is older than OpenGL 3.3.
void load_functions(GLADloadfunc loader);

std::string driver_name();
bool driver_is_software();

/// Throws if any call since the last check has failed.
void check_errors();

Image read_picture(GLuint framebuffer, ivec2 size);

/// How many objects the classes below hold, to show leaks.
inline long live_objects = 0;

class Name {
public:
    Name(PFNGLGENBUFFERSPROC create, PFNGLDELETEBUFFERSPROC destroy) : destroy_(destroy) {
        create(1, &name_);
        ++live_objects;
    }
    Name(Name&& other) noexcept : destroy_(other.destroy_), name_(std::exchange(other.name_, 0)) {}
    ~Name() {
        destroy_(1, &name_);
        live_objects -= name_ != 0 ? 1 : 0;
    }

    operator GLuint() const { return name_; }

private:
    PFNGLDELETEBUFFERSPROC destroy_;
    GLuint name_ = 0;
};

inline Name make_buffer() { return {glGenBuffers, glDeleteBuffers}; }
inline Name make_vertex_array() { return {glGenVertexArrays, glDeleteVertexArrays}; }

/// For a map that is clamped at its edges, in a format with any brightness.
Name upload_map(const Texture& texture);
/// For a tile that repeats, with mipmaps. It holds the roots of the colours, which suit 8 bits.
Name upload_tile(Texture texture);

template <class Items>
void upload(GLenum binding, GLuint buffer, const Items& items) {
    glBindBuffer(binding, buffer);
    glBufferData(binding, static_cast<GLsizeiptr>(items.size() * sizeof(items[0])), items.data(), GL_STREAM_DRAW);
}

/// Has the bound vertex array read two vec3 for each vertex from the bound buffer.
void read_vector_pairs();

/// Vectors that a shader reads as a samplerBuffer.
class VectorList {
public:
    /// Throws if the driver has no room for so many.
    void upload(const std::vector<glm::vec4>& vectors);
    [[nodiscard]] GLuint texture() const { return texture_; }

private:
    Name buffer_ = make_buffer();
    Name texture_{glGenTextures, glDeleteTextures};
};

/// A texture of one, two or four floats to a texel, which may change in every frame.
class FloatMap {
public:
    explicit FloatMap(GLint wrap = GL_CLAMP_TO_EDGE, bool has_mipmaps = false);

    template <class Texel>
    void upload(ivec2 size, const std::vector<Texel>& texels) {
        upload(size, texels.data(), sizeof(Texel));
    }
    [[nodiscard]] GLuint texture() const { return texture_; }

private:
    void upload(ivec2 size, const void* texels, size_t texel_bytes);

    Name texture_;
    bool has_mipmaps_;
};

/// A framebuffer with one texture for each format. A depth buffer, if there is one, comes last.
class Target {
public:
    explicit Target(std::vector<GLenum> formats) : formats_(std::move(formats)) {}

    /// Draws go here from now on. A new size discards what the textures held.
    void begin(ivec2 size);

    [[nodiscard]] GLuint framebuffer() const { return framebuffer_; }
    [[nodiscard]] GLuint texture(size_t index) const { return textures_[index]; }
    [[nodiscard]] ivec2 size() const { return size_; }

private:
    void allocate(ivec2 size);

    std::vector<GLenum> formats_;
    Name framebuffer_{glGenFramebuffers, glDeleteFramebuffers};
    std::vector<Name> textures_;
    ivec2 size_{0};
};

/// Draws vertices that the shader makes from their numbers.
class Procedural {
public:
    void draw(GLenum primitive, int vertices) const {
        glBindVertexArray(nothing_);
        glDrawArrays(primitive, 0, vertices);
    }
    /// For screen.vert.glsl.
    void fill_screen() const { draw(GL_TRIANGLES, 3); }
    /// With GL_ALWAYS a shader marks pixels by writing a depth. With GL_LESS the next one runs only where that is 1,
    /// and with GL_GREATER only where it is 0.
    void fill_screen_where(GLenum depth_test) const {
        glDepthRange(depth_test == GL_LESS ? 0.5 : 0, depth_test == GL_GREATER ? 0.5 : 1);
        glEnable(GL_DEPTH_TEST);
        glDepthFunc(depth_test);
        glDepthMask(depth_test == GL_ALWAYS ? GL_TRUE : GL_FALSE);
        fill_screen();
        glDepthRange(0, 1);
        glDisable(GL_DEPTH_TEST);
    }

private:
    Name nothing_ = make_vertex_array();
};

}  // namespace decant::gl
