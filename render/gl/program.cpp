#include "render/gl/program.hpp"

#include <fmt/format.h>

#include <map>

#include "sim/io/bytes.hpp"

namespace decant {

const std::map<std::string_view, std::string_view>& shader_files();

namespace gl {
namespace {

/// The #extension line is only there so that glslangValidator follows the #include lines.
std::string expand(std::string_view file, std::string_view defines) {
    constexpr std::string_view include = "#include \"";
    std::string source;
    for (ByteReader lines(shader_files().at(file), std::string(file)); !lines.rest().empty();) {
        const std::string_view line = lines.line();
        if (line.starts_with(include)) {
            source += expand(line.substr(include.size(), line.size() - include.size() - 1), "");
        } else if (!line.starts_with("#extension GL_GOOGLE")) {
            source.append(line).append("\n").append(line.starts_with("#version") ? defines : "");
        }
    }
    return source;
}

void require_success(GLuint object, GLenum status, PFNGLGETSHADERIVPROC get, PFNGLGETSHADERINFOLOGPROC get_log,
                     std::string_view file) {
    GLint succeeded = 0;
    get(object, status, &succeeded);
    if (succeeded != 0) return;
    std::array<char, 4096> log{};
    get_log(object, log.size(), nullptr, log.data());
    throw std::runtime_error(fmt::format("{} refuses the shader {}: {}", driver_name(), file, log.data()));
}

void attach(GLuint program, GLenum stage, std::string_view file, std::string_view defines) {
    const std::string source = expand(file, defines);
    const char* text = source.c_str();
    const GLuint shader = glCreateShader(stage);
    glShaderSource(shader, 1, &text, nullptr);
    glCompileShader(shader);
    glAttachShader(program, shader);
    glDeleteShader(shader);  // it lives on while it is attached
    require_success(shader, GL_COMPILE_STATUS, glGetShaderiv, glGetShaderInfoLog, file);
}

}  // namespace

Program::Program(std::string_view vertex_file, std::string_view fragment_file, std::string_view defines) {
    attach(program_, GL_VERTEX_SHADER, vertex_file, defines);
    attach(program_, GL_FRAGMENT_SHADER, fragment_file, defines);
    glLinkProgram(program_);
    require_success(program_, GL_LINK_STATUS, glGetProgramiv, glGetProgramInfoLog, fragment_file);
}

void Program::use() {
    glUseProgram(program_);
    next_unit_ = 0;
}

void Program::set_texture(const char* name, GLuint texture, GLenum kind) {
    glActiveTexture(GL_TEXTURE0 + next_unit_);
    glBindTexture(kind, texture);
    set(name, next_unit_++);
}

}  // namespace gl
}  // namespace decant
